// Someone at the panel, with a mouse or with fingers.
//
// A target is an accessible name or a text, a RegExp for either, or {css}. A list of those is a path, as in
// ["Part 2", "Volume"]. Every action waits for its target, scrolls to it, and fails if it is covered or off the screen.
// `at` is a point of the target, as shares of its width and height.
import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { DEVICES } from "./browsers.js";
import { dropInPage, findInPage, misfitsInPage, reachInPage } from "./in-page.js";
import { PATIENCE, sleep, until } from "./wait.js";

const MIDDLE = [0.5, 0.5];
const pathOf = (target) =>
  [target].flat().map((step) => (typeof step === "string" ? { text: step } : step instanceof RegExp ? { pattern: step.source, flags: step.flags } : step));
const nameOf = (target) => pathOf(target).map(({ text, pattern, css }) => `"${text ?? pattern ?? css}"`).join(" > ");

export class User {
  /** `folder` is the user's own, and the browser downloads to its `downloads`. */
  constructor(page, browser, device, folder) {
    Object.assign(this, { page, browser, device, folder, touch: DEVICES[device].touch });
  }

  /** What a function of the page makes of the target, or a sentence about why it was not found. */
  async #look(target, action, ...rest) {
    const source = `(async () => {
      const node = (${findInPage})(${JSON.stringify(pathOf(target))});
      return typeof node === "string" ? { why: node } : { result: await (${action})(node, ...${JSON.stringify(rest)}) };
    })()`;
    return this.page.evaluate(source).catch((error) => {
      if (/context|navigat|no such frame/i.test(error.message)) return { why: "the page is loading" };
      throw error;
    });
  }

  /** Waits for the target, and returns what a function that runs in the page makes of it. */
  async read(target, action = (node) => node.getAttribute("aria-valuetext") ?? (node.matches("input, select, textarea") ? node.value : node.textContent), ...rest) {
    let seen;
    await until(async () => !(seen = await this.#look(target, action, ...rest)).why, () => `${nameOf(target)}: ${seen.why}`);
    return seen.result;
  }

  /** Waits for the target and, if a text or RegExp is given, until that is its value or text. */
  async sees(target, text) {
    let shown;
    const fits = () => text === undefined || (text instanceof RegExp ? text.test(shown) : shown === text);
    await until(async () => fits((shown = await this.read(target))), () => `${nameOf(target)} to show ${text}; it shows ${shown}`);
  }

  /** Whether the target is there at this moment. */
  async has(target) {
    return !(await this.#look(target, () => true)).why?.startsWith("nothing");
  }

  seesNo(target) {
    return until(async () => !(await this.has(target)), `${nameOf(target)} to go`);
  }

  /** Brings the target within reach, and returns {x, y, width, height}. */
  async reach(target, at = MIDDLE, mayScroll = true) {
    let seen;
    const reached = async () => (seen = await this.#look(target, reachInPage, at, mayScroll)).result?.width;
    await until(reached, () => `${nameOf(target)}: ${seen.why ?? seen.result}`);
    return seen.result;
  }

  /** Puts a finger or the mouse's button down, and returns {move(x, y), end()}. */
  async #down({ x, y }) {
    if (this.touch) return this.page.touchscreen.touchStart(x, y);
    const { mouse } = this.page;
    await mouse.move(x, y);
    await mouse.down();
    return { move: (...point) => mouse.move(...point), end: () => mouse.up() };
  }

  async press(target, { at, count = 1 } = {}) {
    const { x, y } = await this.reach(target, at);
    if (!this.touch) return this.page.mouse.click(x, y, { count });
    for (let tap = 0; tap < count; tap++) await this.#tap(x, y);
  }

  /** Waits until the panel is drawn and has the daemon's values. */
  async arrives() {
    await this.sees({ css: 'nav [aria-current="true"]' });
    await until(() => this.page.evaluate(async () => (await import("/panel/link/store.js")).get("online")), "the panel to connect");
    await this.settle();
  }

  /** Goes to Play, Design, Mix or Set-up, and waits until it is there. */
  async open(place) {
    await this.press([{ css: "nav" }, place]);
    await this.sees({ css: 'nav [aria-current="true"]' }, place);
    if (place !== "Set-up") return;
    // Its lists come later, and move what is below them.
    await this.sees("No sound card");
    await this.seesNo("Checking…");
  }

  /** Both halves are sent at once, or a busy machine would make a long press of it. */
  async #tap(x, y) {
    if (this.browser === "chromium") {
      this.session ??= await this.page.createCDPSession();
      const send = (type, touchPoints) => this.session.send("Input.dispatchTouchEvent", { type, touchPoints });
      return Promise.all([send("touchStart", [{ x, y }]), send("touchEnd", [])]);
    }
    const actions = [{ type: "pointerMove", x, y }, { type: "pointerDown", button: 0 }, { type: "pointerUp", button: 0 }];
    return this.page.mainFrame().browsingContext.performActions([{ type: "pointer", id: "tap", parameters: { pointerType: "touch" }, actions }]);
  }

  /** Keeps the target pressed while a function runs, and returns its result. Fingers can hold several things at once. */
  async hold(target, meanwhile, { at } = {}) {
    const pointer = await this.#down(await this.reach(target, at));
    try {
      return await meanwhile();
    } finally {
      await pointer.end();
    }
  }

  /** A right click, or a long press. */
  async openMenu(target, { at } = {}) {
    if (this.touch) return this.hold(target, () => sleep(900), { at });
    const { x, y } = await this.reach(target, at);
    return this.page.mouse.click(x, y, { button: "right" });
  }

  async #slide(from, destination) {
    const pointer = await this.#down(from);
    const to = await destination();
    for (const share of [0.1, 0.3, 0.6, 1]) await pointer.move(Math.round(from.x + share * (to.x - from.x)), Math.round(from.y + share * (to.y - from.y)));
    await pointer.end();
  }

  /** By so many pixels. */
  async drag(target, right, down, { at } = {}) {
    const from = await this.reach(target, at);
    await this.#slide(from, () => ({ x: from.x + right, y: from.y + down }));
  }

  /** Both must be on the screen together. `onto` is a point of the second. */
  async dragOnto(target, other, { at, onto = MIDDLE } = {}) {
    await this.reach(other, onto);
    await this.#slide(await this.reach(target, at), () => this.reach(other, onto, false));
  }

  /** Presses the target, and types over what it holds. A line break at the end is the Enter key. */
  async type(target, text) {
    await this.press(target);
    await until(() => this.read(target, (node) => node.contains(document.activeElement)), `${nameOf(target)} to take text`);
    await this.keys("Control+a", ...(text === "" ? ["Backspace"] : []));
    await this.page.keyboard.type(text.replace(/\n$/, ""));
    if (text.endsWith("\n")) await this.keys("Enter");
  }

  /** Picks from a menu by the option's text or value. A <select>'s list is outside the page, so the pick is made by hand. */
  async choose(target, option) {
    await this.reach(target);
    if (!(await this.read(target, (node) => node.matches("select")))) {
      await this.press(target);
      return this.press(option);
    }
    const pick = (node, { text, pattern, flags }) => {
      const fits = (words) => (pattern ? new RegExp(pattern, flags).test(words) : words === text);
      const found = [...node.options].find((each) => !each.disabled && (fits(each.text) || fits(each.value)));
      if (!found) return false;
      node.focus();
      if (found.selected) return true;
      found.selected = true;
      for (const type of ["input", "change"]) node.dispatchEvent(new Event(type, { bubbles: true }));
      return true;
    };
    await until(() => this.read(target, pick, pathOf(option)[0]), `${nameOf(target)} to offer ${option}`);
  }

  /** Strikes each in turn, as in keys("a", "Control+z"). */
  async keys(...strokes) {
    for (const stroke of strokes) await this.holdKeys(stroke.split(/\+(?=.)/), () => {});
  }

  async holdKeys(keys, meanwhile) {
    for (const key of keys) await this.page.keyboard.down(key);
    try {
      return await meanwhile();
    } finally {
      for (const key of keys.toReversed()) await this.page.keyboard.up(key);
    }
  }

  /** Presses the target, and gives the file chooser these files, as {name: contents}. */
  async upload(target, files) {
    const folder = mkdtempSync(`${this.folder}/upload-`);
    for (const [name, contents] of Object.entries(files)) writeFileSync(`${folder}/${name}`, contents);
    await this.reach(target);
    const [chooser] = await Promise.all([this.page.waitForFileChooser({ timeout: PATIENCE }), this.press(target)]);
    await chooser.accept(Object.keys(files).map((name) => `${folder}/${name}`));
  }

  async drop(target, files) {
    const encoded = Object.entries(files).map(([name, contents]) => [name, Buffer.from(contents).toString("base64")]);
    assert.ok(await this.page.evaluate(dropInPage, await this.reach(target), encoded), `${nameOf(target)} took no files`);
  }

  /** Presses the target, and returns the {name, bytes} that the browser saves. */
  async download(target) {
    const folder = `${this.folder}/downloads`;
    await this.press(target);
    const [name] = await until(() => {
      const names = readdirSync(folder);
      return names.length === 1 && !/^\.|\.(crdownload|part)$/.test(names[0]) && statSync(`${folder}/${names[0]}`).size > 0 && names;
    }, `a download from ${nameOf(target)}`);
    const bytes = readFileSync(`${folder}/${name}`);
    rmSync(`${folder}/${name}`);
    return { name, bytes };
  }

  /** Waits for a dialog whose text fits a RegExp, and presses one of its buttons. */
  async confirm(question, answer) {
    const asked = (source, flags) => new RegExp(source, flags).test([...document.querySelectorAll("dialog:modal")].at(-1)?.textContent ?? "");
    await until(() => this.page.evaluate(asked, question.source, question.flags), `a dialog that asks ${question}`);
    await this.press(answer);
  }

  /** Waits until the daemon has handled all that the page has sent. */
  settle() {
    return this.page.evaluate(async () => (await import("/panel/link/requests.js")).perform("/status"));
  }

  /** A sentence for each thing that is clipped or overflows sideways. */
  misfits() {
    return this.page.evaluate(misfitsInPage);
  }
}
