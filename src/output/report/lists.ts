// The report's tables: top tags, accounts and posts, for the whole store and for one term. An empty one is left out.

import { sum } from '../../analysis/trend/counts.js';
import { formatCount } from '../../words.js';
import type { Lists, Post, Ranked, Related } from './content.js';
import { type Html, html } from './html.js';

const count = (value: number) => html`<td class="number">${formatCount(value)}</td>`;

function table(names: string[], rows: Html[]): Html {
  const heads = names.map((name, at) => html`<th class="${at > 0 && 'number'}">${name}</th>`);
  return html`<table><tr>${heads}</tr>${rows.map((row) => html`<tr>${row}</tr>\n`)}</table>`;
}

function ranking(names: string[], mark: string, rows: Ranked[]): Html {
  const rowOf = ({ name, count: value }: Ranked) =>
    html`<td><bdi>${mark}${name}</bdi></td><td class="bar"><div style="width:${((100 * value) / rows[0].count).toFixed(1)}%"></div></td>${count(value)}`;
  return table([names[0], '', names[1]], rows.map(rowOf));
}

function postCell({ author, text }: Post): Html {
  return html`<td><div class="note">${author === null ? 'Author unknown' : `@${author}`}</div><div dir="auto" class="post">${text ?? 'Its text was not collected.'}</div></td>`;
}

export function storeLists({ tags, accounts, posts, rising, risingDays }: Lists): Html | undefined {
  const card = (id: string, title: string, note: string, content: Html) =>
    html`<section class="card steady" id="${id}"><div class="heading"><h3>${title}</h3><span class="note">${note}</span></div>${content}</section>`;
  const days = risingDays === 1 ? '24 hours' : `${risingDays} days`;
  // The gain is given as two counts. A percentage would differ from a chart's, which is of a fitted line.
  const gains = rising.map(
    (row) => html`<td><bdi>#${row.name}</bdi></td>${count(row.before)}${count(row.count)}`,
  );
  const waves = posts.map((row) => html`${postCell(row)}${[...row.waves, sum(row.waves)].map(count)}`);
  const cards = [
    tags.length > 0 && card('top', 'Most used tags', '', ranking(['Tag', 'Uses'], '#', tags)),
    accounts.length > 0 &&
      card('accounts', 'Most active accounts', '', ranking(['Account', 'Tweets'], '@', accounts)),
    gains.length > 0 &&
      card(
        'rising',
        'Gained most',
        `in share of tweets`,
        table(['Tag', 'Uses before', `Last ${days}`], gains),
      ),
  ].filter(Boolean);
  if (cards.length + waves.length === 0) return undefined;
  return html`<h2>What is in the tweets</h2><div class="grid lists">${cards}</div>
${waves.length > 0 && card('waves', 'Most retweeted', "retweets and quotes in this sample, by wave: not Twitter's own totals", table(['Post', '1st', '2nd', 'Both'], waves))}`;
}

export function relatedLists({ tags, accounts, posts }: Related): Html | undefined {
  const retweets = posts.map((row) => html`${postCell(row)}${count(sum(row.waves))}`);
  const lists = [
    tags.length > 0 && ranking(['Related tags', 'Uses'], '#', tags),
    accounts.length > 0 && ranking(['Top accounts', 'Tweets'], '@', accounts),
    posts.length > 0 && table(['Most retweeted', 'Retweets'], retweets),
  ].flatMap((list) => (list ? html`<section>${list}</section>` : []));
  return lists.length > 0 ? html`<div class="grid lists related row">${lists}</div>` : undefined;
}
