// Opens local pages in the system's Chromium, and notes whatever they complain of or ask for.
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll } from 'vitest';
import { findProgram } from './needs.js';

let launched = null;
afterAll(async () => (await launched)?.close());

export async function openPage(path, { width = 1280, ...options } = {}) {
  launched ??= chromium.launch({ executablePath: findProgram('chromium') });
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
