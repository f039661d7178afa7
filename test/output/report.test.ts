import { existsSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { report } from '../../dist/index.js';
import { openPage } from '../support/browser.js';
import { scratch } from '../support/cli.js';
import { havePrograms } from '../support/needs.js';
import { addTweets } from '../support/store.js';
import { addTrends, START } from '../support/trends.js';

const { ok, run, path, write } = scratch();
const MARKUP = '</script><script>window.ran = 1</script><img src=x onerror="window.ran = 1"><!-- $& &amp;';
const LONG_TAG = 'a'.repeat(100);

beforeAll(() => {
  const retweet = { retweet_of_id: 99_999n, retweet_of_user_id: 7n, retweet_of_screen_name: 'heron' };
  const tweet = { ...retweet, created_at: START, text: `RT @heron: ${MARKUP}`, hashtags: [MARKUP, LONG_TAG] };
  addTrends(path('oldnews-store'), [tweet, tweet]);
  ok(['report', 'up', 'gone', 'flat', MARKUP, LONG_TAG, '--title', MARKUP, '-o', 'report.html']);
});

test('with no tags it judges the most used, and with no -o it writes to a pipe', async () => {
  const page = ok(['report', '--no-waves']);
  expect(page.match(/(?<=<h3><bdi>)#\w+/g).slice(0, 3)).toEqual(['#up', '#flat', '#gone']);
  expect(page).not.toContain('Top waves');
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
  const texts = (selector) => page.locator(selector).allTextContents();

  test('verdicts come first, and every chart is drawn with no network and no complaint', async () => {
    expect(await texts('main > :first-child .badge')).toEqual([
      'rising',
      'old news',
      'steady',
      'unknown',
      'unknown',
    ]);
    expect(await texts('h2')).toEqual(['At every scale', 'Top and rising tags', 'Top waves', 'Coverage']);
    expect(await page.locator('.chart > svg').count()).toBe(5 * 6 + 1);
    expect(await texts('#top tr:nth-child(3) td')).toEqual(['#flat', '', '1,450']);
    expect(await texts('#rising td:first-child')).toEqual(['#up']);
    expect(trouble).toEqual([]);
  });

  test('markup in a tweet, a tag or the title stays text', async () => {
    expect(await texts('h1, .post')).toEqual([MARKUP, MARKUP]);
    expect(await texts('#tag-3 h3')).toEqual([`#${MARKUP}`]);
    expect(await page.evaluate(() => [window.ran, document.images.length, document.scripts.length])).toEqual([
      undefined,
      0,
      3,
    ]);
  });

  test('an outage breaks the line, and hovering gives values in UTC', async () => {
    const chart = page.locator('#tag-2 .wide');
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
    expect(await page.textContent('#coverage .note')).toContain('115 of 120 days');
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

  test.each([
    ['a file of counts', ['--counts', 'sales.csv'], ['sales']],
    ['a time before the store', ['up', '--at', '2018'], ['#up']],
    ['a store of one tweet with no tag', ['--store', 'tiny'], []],
  ])('%s makes a sound page', async (_, args, labels) => {
    write('sales.csv', 'day,count\n2019-08-01,4\n2019-08-02,0\n2019-08-04,9\n');
    if (args.includes('tiny')) addTweets(path('tiny'), [{ id: 1n, created_at: START }]);
    ok(['report', ...args, '-o', 'odd.html']);
    const odd = await openPage(path('odd.html'));
    expect(await odd.page.locator('.verdict h3').allTextContents()).toEqual(labels);
    expect(await odd.page.innerText('body')).not.toMatch(/NaN|undefined|null|Invalid|1970/);
    expect(odd.trouble).toEqual([]);
  });
});
