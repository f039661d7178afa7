import { existsSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { report } from '../../dist/index.js';
import { DAY, MINUTE } from '../../dist/time.js';
import { openPage } from '../support/browser.js';
import { scratch } from '../support/cli.js';
import { havePrograms } from '../support/needs.js';
import { addTweets } from '../support/store.js';
import { addTrends, csvOf, dailyCounts, feasts, START } from '../support/trends.js';

const { ok, run, path, write } = scratch();
const MARKUP = '</script><script>window.ran = 1</script><img src=x onerror="window.ran = 1"><!-- $& &amp;';
const LONG_TAG = 'a'.repeat(100);

beforeAll(() => {
  const retweet = { retweet_of_id: 99_999n, retweet_of_user_id: 7n, retweet_of_screen_name: 'heron' };
  const said = { user_screen_name: 'Egret', text: `RT @heron: ${MARKUP}`, hashtags: [MARKUP, LONG_TAG] };
  const tweet = { ...retweet, ...said, created_at: START };
  addTrends(path('oldnews-store'), [tweet, tweet]);
  ok(['report', 'up', 'gone', 'flat', LONG_TAG, '--query', 'window', '--title', MARKUP, '-o', 'report.html']);

  // An event of 40 minutes, and one stray tweet three years before it.
  const event = Array.from({ length: 200 }, (_, at) => ({
    created_at: START + (at * MINUTE) / 5,
    hashtags: ['gig'],
  }));
  const stray = { created_at: START - 1000 * DAY, hashtags: ['once'] };
  addTweets(
    path('event'),
    [stray, ...event].map((one, at) => ({ id: BigInt(at + 1), ...one })),
  );
});

test('with no tags it judges the most used, and with no -o it writes to a pipe', async () => {
  const page = ok(['report', '--no-waves']);
  expect(page.match(/(?<=<h3><bdi>)#\w+/g).slice(0, 3)).toEqual(['#up', '#flat', '#gone']);
  expect(page).not.toContain('Most retweeted');
  expect(await report([], { store: path('oldnews-store'), waves: false })).toBe(page);
});

test('a failure leaves no file', () => {
  const { status, stderr } = run(['report', '--store', 'nowhere', '-o', 'none.html']);
  expect([status, existsSync(path('none.html'))]).toEqual([1, false]);
  expect(stderr).toContain('there is no store at nowhere');
});

describe.runIf(havePrograms('chromium'))('in a browser', () => {
  let page = null;
  let trouble = null;
  beforeAll(
    async () => ({ page, trouble } = await openPage(path('report.html'), { timezoneId: 'Asia/Tokyo' })),
  );
  const texts = (selector, within = page) => within.locator(selector).allTextContents();
  const opened = async (terms, options) => openPage(write('other.html', await report(terms, options)));

  test('what was collected comes first, then the answers, with no network and no complaint', async () => {
    expect(await page.textContent('#collected')).toBe(
      '5,802 tweets were collected on 115 of the 120 days from 1 January 2019 to 30 April 2019.',
    );
    expect(await texts('main > :first-child .badge')).toEqual([
      'rising',
      'old news',
      'steady',
      'no verdict',
      'no verdict',
    ]);
    expect(await texts('.answer strong')).toEqual(['No.', 'Yes, it is old news already.', 'No.']);
    expect(await texts('.verdict.unknown .reason')).toContainEqual(
      expect.stringContaining('a verdict needs 50'),
    );
    expect(await texts('h2')).toEqual(['Side by side', 'Term by term', 'What is in the tweets', 'Coverage']);
    expect(await texts('#side-by-side .legend bdi')).toEqual(['#up', '#gone', '#flat']);
    expect(await page.locator('.chart:not(:has(svg))').count()).toBe(0);
    expect(await texts('#top tr:nth-child(3) td')).toEqual(['#flat', '', '1,450']);
    expect(trouble).toEqual([]);
  });

  test('only the scales that the data can fill are drawn', async () => {
    expect(await texts('#term-0 h4')).toEqual(['Whole record', 'Forecast', 'Last 30 days']);
    expect(await page.locator('#term-0 .band').count()).toBe(1);
    const chartsOf = (term) => page.locator(`#term-${term} .chart`).count();
    expect([await chartsOf(1), await chartsOf(3)]).toEqual([1, 0]);
  });

  test('no label contradicts another', async () => {
    expect((await texts('#term-2 .movement')).map((label) => label.trim())).toEqual(['→ steady', '→ steady']);
    expect(await page.innerText('main')).not.toContain('unknown');
    expect(await texts('#rising td:first-child')).toEqual(['#up']);
    expect(await page.innerText('#rising')).not.toContain('%');
  });

  test('a query has its related tags, top accounts and most retweeted posts', async () => {
    expect(await texts('#term-4 h3')).toEqual(['window']);
    expect(await texts('#term-4 .related bdi')).toEqual([`#${MARKUP}`, `#${LONG_TAG}`, '@egret']);
    expect(await texts('#term-4 .post')).toEqual([MARKUP]);
    expect(await texts('#term-0 .related bdi')).toEqual(['#flat', '#gone']);
  });

  test('markup in a tweet, a tag or the title stays text', async () => {
    expect(await texts('h1, #waves .post')).toEqual([MARKUP, MARKUP]);
    expect(await page.evaluate(() => [window.ran, document.images.length, document.scripts.length])).toEqual([
      undefined,
      0,
      1,
    ]);
  });

  test('an outage breaks the line, and hovering gives values in UTC', async () => {
    const chart = page.locator('#term-2 .wide').first();
    expect((await chart.locator('[aria-label=line] path').getAttribute('d')).match(/M/g)).toHaveLength(2);
    const tipAt = async (locator) => {
      await locator.scrollIntoViewIfNeeded();
      await locator.hover({ force: true });
      const tip = chart.locator('[aria-label=tip] text');
      await tip.waitFor();
      const text = await tip.textContent();
      await page.mouse.move(0, 0);
      await tip.waitFor({ state: 'detached' });
      return text;
    };
    expect(await tipAt(chart.locator('.gaps rect'))).toMatch(/2019-04-08.*nothing collected/);
    expect(await tipAt(chart)).toMatch(/2019-0[23]-\d\d.*250,000 per million tweets.*10 uses/);
  });

  test('it follows the dark scheme', async () => {
    const colours = () =>
      page.evaluate(() => [
        getComputedStyle(document.body).backgroundColor,
        getComputedStyle(document.querySelector('.chart svg')).color,
      ]);
    const brightness = (colour) => colour.match(/\d+/g).reduce((sum, part) => sum + Number(part), 0) / 3;
    const [lightPage, lightLine] = (await colours()).map(brightness);
    await page.emulateMedia({ colorScheme: 'dark' });
    const [darkPage, darkLine] = (await colours()).map(brightness);
    expect(Math.min(lightPage - lightLine, darkLine - darkPage)).toBeGreaterThan(100);
  });

  test('on a phone the charts are drawn again, and nothing scrolls sideways', async () => {
    await page.setViewportSize({ width: 320, height: 640 });
    await page.waitForFunction(() =>
      [...document.querySelectorAll('.chart')].every(
        (chart) => chart.firstChild.getAttribute('width') === String(chart.clientWidth),
      ),
    );
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    expect(trouble).toEqual([]);
  });

  test("one event's tweets lead with what is there, by the minute, and say what a verdict needs", async () => {
    const event = (await opened([], { store: path('event') })).page;
    expect(await event.textContent('#collected')).toContain('on 2 of the 1,001 days');
    expect(await event.textContent('.notice')).toContain('A verdict needs something from 24 different hours');
    expect(await texts('h2', event)).toEqual(['What is in the tweets', 'Coverage', 'Term by term']);
    expect(await texts('.badge, .movement', event)).toEqual([]);
    expect(await texts('.term h3, .term h4', event)).toEqual([
      '#gig',
      'The fullest stretch: 1 January 2019, 00:00 to 00:40',
    ]);
    const { width, values } = JSON.parse(await event.getAttribute('.term .chart', 'data-figure'));
    expect([width, values]).toEqual([MINUTE, Array(40).fill(5)]);
  });

  test('a yearly term has its years over each other, and an answer for the date asked', async () => {
    const counts = write(
      'feast.csv',
      csvOf(dailyCounts(1300, feasts('2019-10-31', '2020-10-31', '2021-10-31'))),
    );
    const feast = await opened([], { counts, to: '2022-11-20' });
    expect(await texts('.verdict .badge, .answer', feast.page)).toEqual([
      'steady · yearly',
      'Too late on 20 November 2022? Yes, for this season.',
    ]);
    expect(await texts('.legend bdi', feast.page)).toEqual(['2018', '2019', '2020', '2021', '2022']);
    expect(feast.trouble).toEqual([]);
  });

  test.each([
    [
      'a file of three counts',
      [],
      () => ({ counts: write('a.csv', 'day,count\n2019-08-01,4\n2019-08-02,0\n2019-08-04,9') }),
    ],
    ['a time before the store', ['up'], () => ({ store: path('oldnews-store'), at: '2018' })],
    ['a time long after it', ['up'], () => ({ store: path('oldnews-store'), at: '2021' })],
    ['one tweet', [], () => ({ store: path('event'), at: '2018' })],
  ])('%s makes a sound page', async (_, terms, optionsOf) => {
    const odd = await opened(terms, optionsOf());
    expect(await odd.page.innerText('body')).toMatch(/no verdict/i);
    expect(await odd.page.innerText('body')).not.toMatch(/NaN|undefined|null|Invalid|1970/);
    expect(odd.trouble).toEqual([]);
  });
});
