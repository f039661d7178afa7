// Markup in which every inserted value is text, unless it is markup made here.

export class Html {
  constructor(readonly source: string) {}
}

type Insert = Html | string | number | undefined | false | readonly Insert[];

export function html(parts: TemplateStringsArray, ...inserts: Insert[]): Html {
  return new Html(parts.reduce((source, part, at) => source + sourceOf(inserts[at - 1]) + part));
}

function sourceOf(insert: Insert): string {
  if (insert instanceof Html) return insert.source;
  if (Array.isArray(insert)) return insert.map(sourceOf).join('');
  if (insert === undefined || insert === false) return '';
  return String(insert).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
