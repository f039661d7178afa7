// Opens local pages in the system's Chromium, and notes whatever they complain of or ask for.
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterThisFile } from './cleanup.js';
import { findProgram } from './needs.js';

let launched = null;

async function launch() {
  afterThisFile(async () => {
    const browser = launched;
    launched = null;
    await (await browser).close();
  });
  return chromium.launch({ executablePath: findProgram('chromium') });
}

export async function openPage(path, { width = 1280, ...options } = {}) {
  launched ??= launch();
  const page = await (await launched).newPage({
    viewport: { width, height: 900 },
    offline: true,
    ...options,
  });
  page.setDefaultTimeout(120_000);
  const url = pathToFileURL(path).href;
  const trouble = [];
  page.on('console', (message) => trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('request', (request) => request.url() === url || trouble.push(request.url()));
  await page.goto(url);
  return { page, trouble };
}
