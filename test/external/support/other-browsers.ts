// Firefox and WebKit, each behind the little that their two drivers have in common.
import { afterAll, beforeAll, expect } from "vitest";
import { ENDED, WHOLE_RUN } from "./live.js";

const STILL_BAR = ".live-bar::before { animation: none !important }";

export interface OtherBrowser {
  /** Opens a file. */
  goto(path: string): Promise<unknown>;
  evaluate(expression: string): Promise<unknown>;
  close(): Promise<unknown>;
}

/** Starts one browser for some tests. The function it returns opens a live page from disk. */
export function useOtherBrowser<Browser extends OtherBrowser>(launch: () => Promise<Browser>) {
  let browser: Browser;
  beforeAll(async () => void (browser = await launch()));
  afterAll(() => browser?.close());
  const all = (selector: string) => `[...document.querySelectorAll(${JSON.stringify(selector)})]`;
  const text = async (selector: string) =>
    String(await browser.evaluate(`${all(selector)}.map((one) => one.textContent).join("")`));
  const status = () => text(".live-bar [role=status]");
  const press = (name: string) =>
    browser.evaluate(`${all(".live-bar button")}.find((one) => one.textContent === "${name}").click()`);

  return async (path: string) => {
    await browser.goto(path);
    await expect.poll(() => browser.evaluate(`${all("html[data-live][data-ready]")}.length`)).toBe(1);
    // With no graphics card, the bar's moving line would take the processor from the cells.
    await browser.evaluate(`document.head.insertAdjacentHTML("beforeend", "<style>${STILL_BAR}</style>")`);
    return {
      browser,
      text,
      press,
      /** Presses a button of the bar, and gives what the bar says when the work has ended. */
      async ask(name: string) {
        await press(name);
        await expect.poll(status, WHOLE_RUN).toMatch(ENDED);
        return status();
      },
    };
  };
}
