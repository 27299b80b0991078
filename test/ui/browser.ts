import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { services } from '../support/marts.ts';

/**
 * A Chromium for one server. The test fails if a page throws, breaks the server's content policy, opens an alert or
 * asks another origin for anything.
 */
export async function browserFor(url, executablePath = services.chromium.program) {
  const browser = await chromium.launch({ executablePath });
  const problems = [];
  onTestFinished(async ({ task }) => {
    for (const context of task.result.state === 'fail' ? browser.contexts() : [])
      for (const page of context.pages()) console.log(page.url(), await page.locator('body').innerText());
    await browser.close();
    expect(problems).toEqual([]);
  });
  /** A page with cookies of its own. */
  return async (options = {}) => {
    const page = await browser.newPage({ baseURL: url, viewport: { width: 1440, height: 900 }, ...options });
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => problems.push(error.stack));
    page.on('dialog', (dialog) => problems.push(dialog.message()) && dialog.dismiss());
    page.on('request', (request) => new URL(request.url()).origin === url || problems.push(request.url()));
    page.on('console', (line) => {
      // A refusal by the server is logged like this.
      if (line.type() === 'error' && !line.text().startsWith('Failed to load resource')) problems.push(line.text());
    });
    return page;
  };
}

/** Adds the users of a server through its API, and returns their tokens. */
export async function addUsers(url, home, users) {
  const authorization = `Bearer ${readFileSync(join(home, 'token'), 'utf8').trim()}`;
  const tokens = {};
  for (const [name, [role, ...groups]] of Object.entries(users)) {
    const request = { method: 'POST', headers: { authorization, 'content-type': 'application/json' } };
    const response = await fetch(`${url}/api/users`, { ...request, body: JSON.stringify({ name, role, groups }) });
    tokens[name] = (await response.json()).token;
  }
  return tokens;
}

export async function signIn(page, token, path = '/') {
  await page.goto(path);
  await page.getByLabel('Token').fill(token);
  await page.keyboard.press('Enter');
  await button(page, 'Sign out').waitFor();
  return page;
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const follow = (scope, name) => scope.getByRole('link', { name, exact: true }).first().click();
export const card = (page, name) => page.getByRole('region', { name, exact: true });
export const sees = (scope, text) => scope.getByText(text).filter({ visible: true }).first().waitFor();

/** Waits until all of the page's data and charts are there. */
export function loaded(page) {
  return page.locator('main:not(:has(.loading, .chart:empty))').waitFor();
}

/** Presses a button, fills in its dialog, and submits that. Returns the dialog. */
export async function submit(page, label, fields = {}) {
  await button(page, label).first().click();
  const dialog = page.getByRole('dialog');
  for (const [name, value] of Object.entries(fields)) {
    const field = dialog.locator(`[name=${name}]`);
    await ((await field.evaluate(({ tagName }) => tagName === 'SELECT'))
      ? field.selectOption(value)
      : field.fill(value));
  }
  await button(dialog, label).click();
  return dialog;
}

export async function act(page, label, fields) {
  const dialog = await submit(page, label, fields);
  await page.locator('body:not(:has(dialog)), dialog [role=alert]').waitFor();
  expect(await dialog.getByRole('alert').allInnerTexts()).toEqual([]);
}

/** What a locked button says when it is pressed. */
export async function refusalOf(page, label) {
  await page.getByRole('button', { name: label, exact: true, disabled: true }).first().press('Enter');
  const text = await page.getByRole('dialog').innerText();
  await page.keyboard.press('Escape');
  await page.locator('dialog').waitFor({ state: 'detached' });
  return text;
}

/** What axe finds serious on the page as it is, and whether it is wider than the screen. */
export async function flawsOf(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  const overflows = await page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
  return [
    ...violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    ...(overflows ? ['it is wider than the screen'] : []),
  ];
}
