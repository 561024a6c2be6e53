// Runs in Chromium beside axe-core. `show` puts a page up; each check gives a list of faults.

const TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
const CONTROLS = "a[href], button, input:not([type=hidden]), select, textarea, summary, [tabindex='0']";
const sheets = new Map();
const kindsFocused = new Set();

const all = (selector) => [...document.querySelectorAll(selector)];
const shown = (selector) => all(selector).filter((one) => one.checkVisibility());
const brief = (one) => one.outerHTML.replace(/\s+/g, " ").slice(0, 150);
const words = (one) => (one.ariaLabel ?? one.textContent).replace(/\s+/g, " ").trim();

// Replacing the document in place keeps axe compiled, which is several times faster than loading it.
// No script of the page runs, so whatever a script would hide is checked too.
async function show(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const links = [...page.querySelectorAll("link[rel=stylesheet]")];
  for (const link of links) {
    const href = link.getAttribute("href");
    if (!sheets.has(href)) sheets.set(href, await new CSSStyleSheet({ media: link.media }).replace(await staticFile(href)));
  }
  document.adoptedStyleSheets = links.map((link) => sheets.get(link.getAttribute("href")));
  for (const one of page.querySelectorAll("link, script")) one.remove();
  for (const one of page.querySelectorAll("main details")) one.open = true;
  document.documentElement.replaceWith(page.documentElement);
}

async function axeFaults(options) {
  const { violations } = await axe.run({ resultTypes: ["violations"], preload: false, selectors: false, ...options });
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `axe ${id}: ${html.slice(0, 150)}`));
}

const CHECKS = {
  axe: () => axeFaults({ runOnly: TAGS, rules: { "label-content-name-mismatch": { enabled: true } } }),

  // The rules whose result depends on the width.
  axeLayout: () => axeFaults({ runOnly: ["target-size", "scrollable-region-focusable"] }),

  reflow() {
    const { scrollWidth, clientWidth } = document.documentElement;
    if (scrollWidth <= clientWidth) return [];
    const beyond = shown("body *").filter((one) => !one.closest(".scroll *") && one.getBoundingClientRect().right > clientWidth + 1);
    return [`the page scrolls sideways: ${brief(beyond[0] ?? document.body)}`];
  },

  scrollers: () =>
    all(".scroll, pre.source")
      .filter((one) => !(one.tabIndex === 0 && one.role && one.ariaLabel))
      .map((one) => `scrolls, so needs tabindex, role and aria-label: ${brief(one)}`),

  errors() {
    const summary = document.querySelector(".govuk-error-summary");
    if (!summary) return all(".govuk-form-group--error").slice(0, 1).map((one) => `has no error summary: ${brief(one)}`);
    const faults = [...summary.querySelectorAll("a")]
      .filter((link) => !document.getElementById(link.getAttribute("href").slice(1))?.matches(CONTROLS))
      .map((link) => `an error links to no control: ${brief(link)}`);
    if (document.querySelector("[autofocus]") !== summary) faults.push("the error summary does not take the focus");
    if (!document.title.startsWith("Error: ")) faults.push("the title does not begin “Error”");
    return faults;
  },

  ids: () => [
    ...all("[id]").filter((one) => document.getElementById(one.id) !== one).map((one) => `repeats an id: ${brief(one)}`),
    ...all("[aria-describedby]")
      .filter((one) => one.getAttribute("aria-describedby").split(" ").some((id) => !document.getElementById(id)))
      .map((one) => `is described by nothing: ${brief(one)}`),
  ],

  // Someone who lists the links and buttons must be able to tell them apart.
  names() {
    const controls = shown("main a[href], main form.inline button").filter((one) => !one.closest(".govuk-error-summary"));
    const isFile = (name) => /\.html$/.test(name); // the scene attaches one file in several places
    const target = (one) => (one.form?.getAttribute("action") ?? one.getAttribute("href")).replace(/^#.*|[?#].*/, "");
    return [...Map.groupBy(controls, words)]
      .filter(([name, same]) => !isFile(name) && new Set(same.map(target).filter(Boolean)).size > 1)
      .map(([name]) => `“${name}” names different things`);
  },

  drawings: () =>
    all("main svg:not([aria-hidden=true])")
      .filter((svg) => {
        const isPicture = svg.closest("[role=img]");
        const hasTable = all("main table").some((table) => svg.compareDocumentPosition(table) & Node.DOCUMENT_POSITION_FOLLOWING);
        return !(isPicture && hasTable);
      })
      .map((svg) => `a drawing needs role=img and a table after it: ${brief(svg)}`),

  // forms.js would hide such a part for good.
  reveals: () =>
    all("[data-when]")
      .filter((part) => {
        const [name, values] = part.dataset.when.split("=");
        const choices = part.closest("form").querySelectorAll(`input[name="${name}"], [name="${name}"] option`);
        return choices.length && ![...choices].some(({ value }) => values.split(",").includes(value));
      })
      .map((part) => `waits for a choice that is not offered: ${brief(part)}`),

  autocomplete: () =>
    all("input[type=password], input[name=username], input[name$=code][inputmode]")
      .filter((one) => !one.autocomplete)
      .map((one) => `needs autocomplete: ${brief(one)}`),

  // An outline is the only mark that forced colours keep. Each kind of control is tried once.
  focus: () =>
    shown(CONTROLS).flatMap((one) => {
      const kind = [one.tagName, one.type, one.className, one.parentNode.className].join();
      if (kindsFocused.has(kind) || one.disabled) return [];
      kindsFocused.add(kind);
      const drawn = one.matches("[type=radio], [type=checkbox]") ? [one.labels[0], "::before"] : [one];
      const look = () => ["outline", "box-shadow", "background-color"].map((name) => getComputedStyle(...drawn).getPropertyValue(name));
      const before = look();
      one.focus({ focusVisible: true, preventScroll: true });
      const [outline, ...marks] = look();
      one.blur();
      const isSeen = !outline.includes("rgba(0, 0, 0, 0)") || marks.some((mark, at) => mark !== before[at + 1]);
      return outline !== before[0] && !outline.includes("none") && isSeen ? [] : [`shows no focus: ${brief(one)}`];
    }),

  frame() {
    const height = document.querySelector(".masthead").offsetHeight;
    return height <= 60 ? [] : [`the masthead takes ${height} px of a phone's screen`];
  },
};

async function faults(pages, checks) {
  const found = [];
  const menus = new Set();
  for (const [name, html] of pages) {
    await show(html);
    // A person's menu is a third of most pages, and the same on each. It is checked on their first.
    const menu = document.querySelector("header").textContent;
    if (menus.has(menu)) for (const one of all(".masthead__wide, .masthead__phone")) one.remove();
    menus.add(menu);
    for (const check of checks) found.push(...(await CHECKS[check]()).map((fault) => [name, fault]));
  }
  return found;
}
