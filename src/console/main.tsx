import 'leaflet/dist/leaflet.css';
import './style/base.css';
import './style/layout.css';
import './style/panels.css';
import './style/map.css';
import { render } from 'preact';
import { App } from './app.js';

render(<App />, document.getElementById('app')!);
