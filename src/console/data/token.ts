const KEY = 'hoverline-token';

/** Takes a token, or a whole console address with one in it. */
export function storeToken(text: string): void {
  sessionStorage.setItem(KEY, /[\w-]*$/.exec(text.trim())![0]);
}

/** Moves the token out of the address bar, where a photograph or a bookmark would keep it. */
export function currentToken(): string {
  if (location.hash.startsWith('#token=')) {
    storeToken(location.hash);
    history.replaceState(null, '', location.pathname);
  }
  return sessionStorage.getItem(KEY) ?? '';
}
