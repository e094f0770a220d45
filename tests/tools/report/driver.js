// Plays a reader's part in a copy of a page: browser.cpp puts this in before the page's own script.

/** @type {string[]} */
const observations = [];
addEventListener("error", (event) => observations.push(`script error: ${event.message}`));

/** @param {string} selector */
function elementAt(selector) {
  const element = document.querySelector(selector);
  if (!element) throw new Error(`nothing matches ${selector}`);
  return element;
}

/** @param {Element} element */
function wordsOf(element) {
  const text = element instanceof HTMLElement ? element.innerText : element.textContent;
  return (text || "").replace(/\s+/g, " ").trim();
}

/** @param {Element} element */
function clickOn(element) {
  element.dispatchEvent(new MouseEvent("click", { bubbles: true }));
}

/** @type {Record<string, (operand: string) => void>} */
const deeds = {
  press(keys) {
    for (const key of keys.split(" ")) {
      const chord = {
        key: key.replace("Shift+", "").replace("Space", " "),
        shiftKey: key.startsWith("Shift+"),
      };
      document.body.dispatchEvent(new KeyboardEvent("keydown", { ...chord, bubbles: true }));
    }
  },
  click: (selector) => clickOn(elementAt(selector)),
  /** "SELECTOR at X", or "SELECTOR at X to X": in pixels from its left. */
  point(operand) {
    const [selector, from, to = from] = operand.split(/ at | to /);
    const element = elementAt(selector);
    const at = (/** @type {string} */ x) => ({ clientX: element.getBoundingClientRect().x + Number(x) });
    element.dispatchEvent(new MouseEvent("pointerdown", at(from)));
    element.dispatchEvent(new MouseEvent("click", at(to)));
  },
  pick(operand) {
    const [selector, index] = operand.split(" ");
    const menu = /** @type {HTMLSelectElement} */ (elementAt(selector));
    menu.selectedIndex = Number(index);
    menu.dispatchEvent(new Event("change"));
  },
  /** "SELECTOR with SELECTOR": how many pairs of them overlap. */
  overlaps(operand) {
    const [some, others] = operand
      .split(" with ")
      .map((selector) => [...document.querySelectorAll(selector)]);
    const meet = (/** @type {Element} */ one, /** @type {Element} */ other) => {
      const [a, b] = [one.getBoundingClientRect(), other.getBoundingClientRect()];
      return (
        one !== other && Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top) > 1
      );
    };
    observations.push(String(some.flatMap((one) => others.filter((other) => meet(one, other))).length));
  },
  choose(words) {
    const choices = [...document.querySelectorAll(".diagram .name, aside button, #views button")];
    const chosen = choices.find((element) => wordsOf(element) === words);
    if (!chosen) throw new Error(`nothing says ${words}`);
    clickOn(chosen);
  },
  read: (selector) => observations.push([...document.querySelectorAll(selector)].map(wordsOf).join(" | ")),
  count: (selector) => observations.push(String(document.querySelectorAll(selector).length)),
  paint: (selector) => observations.push(getComputedStyle(elementAt(selector)).backgroundColor),
};

/** @param {string[]} script */
async function perform(script) {
  for (const line of script) {
    const [verb, operand] = line.split(/ (.*)/s);
    try {
      if (verb === "wait") await new Promise((resolve) => setTimeout(resolve, Number(operand)));
      else deeds[verb](operand);
    } catch (error) {
      observations.push(`${line}: ${error}`);
    }
  }
  document.documentElement.textContent = `OBSERVED ${encodeURIComponent(JSON.stringify(observations))} `;
}
