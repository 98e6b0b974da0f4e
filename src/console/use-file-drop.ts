import { useEffect, useRef, useState } from 'preact/hooks';

/** Takes files that are dropped anywhere on the page. Returns whether one hovers over it. */
export function useFileDrop(onDrop: (files: File[]) => void): boolean {
  const [hovering, setHovering] = useState(false);
  const handler = useRef(onDrop);
  handler.current = onDrop;

  useEffect(() => {
    const stop = new AbortController();
    const listen = (type: 'dragover' | 'dragleave' | 'drop', react: (event: DragEvent) => void) =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          // Otherwise the browser would leave the console to show the file.
          event.preventDefault();
          react(event);
        },
        { signal: stop.signal },
      );
    listen('dragover', () => setHovering(true));
    listen('dragleave', (event) => setHovering(event.relatedTarget !== null));
    listen('drop', (event) => {
      setHovering(false);
      handler.current([...event.dataTransfer!.files]);
    });
    return () => stop.abort();
  }, []);
  return hovering;
}
