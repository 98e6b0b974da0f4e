import { DOMParser, ParseError, type Element } from '@xmldom/xmldom';
import { tooDeep } from '../json.js';
import { LIMITS } from '../limits.js';
import { atLine, counted, lineAt, refusal } from '../refusal.js';

const SKIPPED = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
  ['<!', '>'],
] as const;

function checkShape(text: string, fileName: string): void {
  let [depth, elements] = [0, 0];
  for (let at = text.indexOf('<'); at !== -1;) {
    const closer = SKIPPED.find(([opener]) => text.startsWith(opener, at))?.[1];
    const end = text.indexOf(closer ?? '>', at);
    // The parser would try again from every such place, which takes minutes in a large file.
    if (end === -1 || (!closer && text.lastIndexOf('<', end) > at)) {
      const cause = 'not valid XML (a "<" here is never closed); save it again, or write &lt; in text';
      throw refusal('file-malformed', atLine(fileName, lineAt(text, at)), cause);
    }
    if (closer === '>' && text.slice(at, end).includes('<!ENTITY')) {
      throw refusal(
        'file-malformed',
        atLine(fileName, lineAt(text, at)),
        'XML entities are not read; remove the DOCTYPE',
      );
    }
    if (!closer) {
      if (text[at + 1] === '/') depth--;
      else if (++elements > LIMITS.xmlElements) {
        const limit = counted(LIMITS.xmlElements, 'element');
        throw refusal('file-too-large', fileName, `more than the limit of ${limit}; save only what is needed`);
      } else if (text[end - 1] !== '/' && ++depth > LIMITS.nesting) throw tooDeep(atLine(fileName, lineAt(text, at)));
    }
    at = text.indexOf('<', end);
  }
}

/** Real files use these without declaring them. */
const USUAL_PREFIXES = Object.fromEntries(
  ['gx', 'kml', 'atom', 'xsi', 'gpxx', 'gpxtpx'].map((prefix) => [prefix, `urn:${prefix}`]),
);

export function parseXml(text: string, fileName: string): Element {
  checkShape(text, fileName);
  const body = text.trim();
  // Blank lines before the declaration are not allowed, but the line numbers should stay true.
  const padded =
    '\n'.repeat(lineAt(text, text.indexOf('<')) - 1) +
    body.replace(/^<\?xml\s[^>]*>/, (head) => head.replace(/[^\n]/g, ''));
  try {
    // Lesser faults, such as a bare & in a name, do not bear on the coordinates.
    const parser = new DOMParser({ onError: () => undefined, xmlns: { ...USUAL_PREFIXES } });
    return parser.parseFromString(padded, 'text/xml').documentElement!;
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const line = (error.locator as { lineNumber?: number } | undefined)?.lineNumber;
    throw refusal(
      'file-malformed',
      atLine(fileName, line || undefined),
      `not valid XML (${error.message.slice(0, 120)}); save it again`,
    );
  }
}

export function tagOf(element: Element): string {
  return (element.localName ?? '').toLowerCase();
}

export function childrenOf(parent: Element, tag?: string): Element[] {
  const children: Element[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (node.nodeType === node.ELEMENT_NODE && (!tag || tagOf(node as Element) === tag)) children.push(node as Element);
  }
  return children;
}

export function nameOf(element: Element): string | undefined {
  return childrenOf(element, 'name')[0]?.textContent?.trim() || undefined;
}
