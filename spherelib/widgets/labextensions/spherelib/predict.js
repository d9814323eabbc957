// Turns each Predict on the page into a question, and hides what follows until it is answered.
// A Predict is a Markdown cell that reads well without this script: see docs/contributing.md.
// The script works on the page alone, so it needs no kernel and no trust. JupyterLab and
// Notebook 7 load it as an extension, and the reading copy loads it as a plain script.
(() => {
  const CELL = ".jp-Cell, .cell";
  const CODE = ".jp-CodeCell, .code_cell";
  const OUTPUT = ".jp-Cell-outputWrapper, .output_wrapper";
  const SECTION = "h1:first-child, h2:first-child";
  const LEAST_VEILED = 4; // cells
  const STORE = "spherelib-predict:";
  const SKIPPED = "skipped";
  const STYLE = `
    .predict { border-left: 4px solid #0072b2; padding-left: 1em !important; }
    .predict ul.predict-choices { list-style: none; padding-left: 0; }
    .predict-choices label { display: block; padding: 0.25em 0; cursor: pointer; }
    .predict-choices input { margin-right: 0.6em; }
    .predict-bar { display: flex; flex-wrap: wrap; gap: 0.5em; margin: 0.6em 0; }
    .predict-bar :is(button, input) {
      font: inherit; color: inherit; background: none; padding: 0.25em 0.9em;
      border: 1px solid #888; border-radius: 4px;
    }
    .predict-bar input { width: 8em; }
    .predict-bar button { cursor: pointer; }
    .predict-bar .predict-commit { background: #0072b2; border-color: #0072b2; color: white; }
    .predict-bar .predict-all { border-color: transparent; text-decoration: underline; }
    .predict-bar :not(.predict-all) + .predict-all { margin-left: auto; }
    .predict :focus-visible { outline: 2px solid #e69f00 !important; outline-offset: 2px; }
    .predict [hidden], .predict > details > summary { display: none !important; }
    .predict-verdict { font-weight: bold; }
    .predict-mine { background: #e69f0030; }
    .predict-guess { margin: 0.4em 0; font-family: var(--jp-content-font-family, inherit); }
    .jp-Cell > .predict-guess {
      margin-left: calc(var(--jp-cell-prompt-width) + 16px);
      font-size: var(--jp-content-font-size1); color: var(--jp-content-font-color1);
    }
    [data-predict="waiting"] :is(${OUTPUT}) { display: none !important; }
    [data-veiled] { position: relative; }
    [data-veiled] > * { visibility: hidden !important; opacity: 0 !important; }
    [data-veiled]::after {
      content: "Hidden until you commit to a prediction above, or skip it.";
      position: absolute; inset: 2px 0; padding: 0.3em 1em; overflow: hidden; text-align: center;
      color: var(--jp-content-font-color2, inherit);
      background: repeating-linear-gradient(135deg, #8881 0 8px, transparent 8px 16px);
    }
    [data-veiled] + [data-veiled]::after { content: ""; }`;

  // Guesses are kept by question, in the browser's storage where there is any.
  const guesses = new Map();
  function recall(key) {
    try {
      if (!guesses.has(key)) guesses.set(key, localStorage.getItem(STORE + key));
    } catch {}
    return guesses.get(key) ?? null;
  }
  function remember(key, guess) {
    guesses.set(key, guess);
    try {
      if (guess === null) localStorage.removeItem(STORE + key);
      else localStorage.setItem(STORE + key, guess);
    } catch {}
  }

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }
  const letterOf = (element) => element?.textContent.trim().match(/^([a-z])\)/)?.[1];

  // The words of a Predict, without its formulas: those change as they are typeset.
  function keyOf(body) {
    const copy = body.cloneNode(true);
    copy.querySelectorAll("mjx-container, script, [class^=MathJax]").forEach((e) => e.remove());
    return copy.textContent.replace(/\$\$[^]*?\$\$|\$[^$]*\$|\s/g, "");
  }

  // A number as people type it: 0.5, 1/3, 37%, 10,000 or 0,5.
  function numberIn(text) {
    const plain = text.replace("−", "-").replace(/[%°\s]/g, "");
    const grouped = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(plain);
    const parts = plain.replaceAll(",", grouped ? "" : ".").split("/");
    const [top, bottom = 1] = parts.map((part) => (part ? Number(part) : NaN));
    return parts.length > 2 ? NaN : top / bottom;
  }

  const predicts = new WeakMap(); // by the fold that holds the answer
  // The last "Reveal all" or "Reset all", by lesson. It also holds for Predicts that come later:
  // JupyterLab adds the cells of a long lesson to the page a few at a time.
  const orders = new WeakMap();
  let count = 0;

  class Predict {
    constructor(fold) {
      const body = fold.parentElement;
      Object.assign(this, { fold, key: keyOf(body), cell: body.closest(CELL) });
      this.answer = fold.querySelector("strong");
      const list = [...body.querySelectorAll(":scope > ul")].findLast(letterOf);
      const name = `predict-${count++}`;
      this.inputs = list
        ? [...list.children].map((item) => {
            const input = make("input", { type: "radio", name, value: letterOf(item) });
            item.append(make("label", {}, input, ...item.childNodes));
            return input;
          })
        : [make("input", { type: "text", ariaLabel: "Your number", placeholder: "your number" })];
      this.numeric = !list;
      list?.classList.add("predict-choices");

      const button = (text, className, onclick) =>
        make("button", { type: "button", className, onclick }, text);
      this.asking = [
        button("Commit", "predict-commit", () => this.commit()),
        button("Skip", "", () => this.settle(SKIPPED)),
      ];
      this.again = button("Ask again", "", () => this.settle(null));
      const bar = make(
        "div",
        { className: "predict-bar" },
        ...(list ? [] : this.inputs),
        ...this.asking,
        this.again,
        button("Reveal all", "predict-all", () => this.settleAll((guess) => guess ?? SKIPPED)),
        button("Reset all", "predict-all", () => this.settleAll(() => null)),
      );
      this.verdict = make("p", { className: "predict-verdict", role: "status", tabIndex: -1 });
      fold.before(bar, this.verdict);
      body.classList.add("predict");

      // Keep these keys and clicks from JupyterLab, which would open the cell's source.
      for (const control of body.querySelectorAll("input, button")) {
        control.dataset.lmSuppressShortcuts = "true";
      }
      body.addEventListener("dblclick", (event) => {
        if (event.target.closest("label, .predict-bar")) event.stopPropagation();
      });
      body.addEventListener("keydown", (event) => {
        if (event.key === "Enter" && event.target.matches("input")) this.commit();
      });
    }

    get guess() {
      return recall(this.key);
    }

    commit() {
      const given = this.inputs.find((input) => this.numeric || input.checked)?.value.trim();
      if (this.numeric ? Number.isFinite(numberIn(given)) : given) return this.settle(given);
      this.verdict.textContent = this.numeric ? "Give a number, or skip." : "Choose one, or skip.";
    }

    settle(guess) {
      remember(this.key, guess);
      update();
      (guess === null ? this.inputs[0] : this.verdict).focus({ preventScroll: true });
    }

    settleAll(change) {
      orders.set(this.cell.parentElement, { change, reached: new Set() });
      update();
    }

    obey() {
      const order = orders.get(this.cell.parentElement);
      if (!order || order.reached.has(this.key)) return;
      order.reached.add(this.key);
      remember(this.key, order.change(this.guess));
    }

    judgement() {
      const { guess, answer } = this;
      if (guess === null) return "";
      if (guess === SKIPPED) return "No guess this time. The answer:";
      if (!this.numeric) {
        const right = guess === letterOf(answer);
        return `You chose ${guess}). ${right ? "That is right." : "It is not that one."}`;
      }
      const range = answer.parentElement.textContent.match(/\(close: (\S+) to (\S+?)\)/) ?? [];
      const [low, high, mine] = [range[1] ?? "", range[2] ?? "", guess].map(numberIn);
      const how = mine < low ? "too low" : mine > high ? "too high" : "close";
      return `You said ${guess}. That is ${how}.`;
    }

    show() {
      const { guess } = this;
      if (guess === this.shown) return;
      this.shown = guess;
      const waiting = guess === null;
      for (const input of this.inputs) {
        input.disabled = !waiting;
        if (this.numeric) input.value = waiting || guess === SKIPPED ? "" : guess;
        else input.checked = input.value === guess;
      }
      for (const button of this.asking) button.hidden = !waiting;
      this.again.hidden = this.fold.hidden = waiting;
      this.fold.open = !waiting;
      this.verdict.textContent = this.judgement();
      for (const item of this.fold.querySelectorAll("li")) {
        item.classList.toggle("predict-mine", letterOf(item) === guess);
      }
    }

    // Put the guess between the cell that computes the answer and its output, and unfold that.
    showResult(cell) {
      const { guess } = this;
      cell.dataset.predict = guess === null ? "waiting" : "answered";
      const label = this.inputs.find((input) => input.checked)?.parentElement;
      const said = guess === SKIPPED ? "" : `Your guess: ${label?.textContent ?? guess}`;
      const words = guess === null ? "The result appears here when you commit or skip." : said;
      let note = cell.querySelector(".predict-guess");
      if (!note) cell.querySelector(OUTPUT)?.before((note = make("div", {})));
      if (note && note.dataset.words !== words) {
        note.className = "predict-guess";
        note.dataset.words = words;
        const choice = label?.cloneNode(true);
        choice?.querySelectorAll("input, script").forEach((element) => element.remove());
        note.replaceChildren(...(choice ? ["Your guess: ", ...choice.childNodes] : [words]));
      }
      if (guess === null) return;
      for (const fold of cell.querySelectorAll(".predict-result:not([data-opened])")) {
        const header = fold.querySelector("summary, [class*=Collapse-header]");
        header?.click();
        fold.toggleAttribute("data-opened", Boolean(header));
      }
    }
  }

  function onPage() {
    const found = [];
    for (const fold of document.querySelectorAll(`:is(${CELL}) p:first-child ~ details`)) {
      const opening = fold.parentElement.firstElementChild.textContent;
      if (!opening.startsWith("Predict:") || !fold.querySelector("strong")) continue;
      if (!predicts.has(fold)) predicts.set(fold, new Predict(fold));
      found.push(predicts.get(fold));
    }
    return found;
  }

  function update() {
    const veiled = new Set();
    const results = new Set();
    for (const predict of onPage()) {
      predict.obey();
      predict.show();
      let cell = predict.cell.nextElementSibling;
      if (cell?.matches(CODE)) {
        predict.showResult(cell);
        results.add(cell);
        cell = cell.nextElementSibling;
      }
      if (predict.guess !== null) continue;
      for (let n = 0; cell; n++) {
        if (cell.querySelector(SECTION) && n >= LEAST_VEILED) break;
        veiled.add(cell);
        cell = cell.nextElementSibling;
      }
    }
    for (const cell of document.querySelectorAll(CELL)) {
      cell.toggleAttribute("data-veiled", veiled.has(cell));
      if (cell.dataset.predict && !results.has(cell)) {
        delete cell.dataset.predict;
        cell.querySelector(".predict-guess")?.remove();
      }
    }
  }

  // In its "full" windowing mode, the default before 4.5, JupyterLab takes the cells that are out
  // of sight off the page. A Predict would then stop hiding its answer once it had scrolled away.
  function keepCellsOnPage(notebook) {
    if (notebook?.notebookConfig?.windowingMode !== "full") return;
    if (notebook.widgets.some(({ model }) => model.sharedModel.source.startsWith("**Predict:"))) {
      notebook.notebookConfig = { ...notebook.notebookConfig, windowingMode: "none" };
    }
  }

  function start(app) {
    document.head.append(make("style", {}, STYLE));
    let due = false; // once a frame at most, and before that frame is painted
    const matters = ({ target }) => target.querySelector(CELL) || target.closest(CELL);
    const isPicture = ({ target }) => target.closest(".spherelib-explorer, .spherelib-stage");
    new MutationObserver((changes) => {
      if (due || !changes.some((change) => !isPicture(change) && matters(change))) return;
      due = true;
      requestAnimationFrame(() => {
        due = false;
        keepCellsOnPage(app?.shell.currentWidget?.content);
        update();
      });
    }).observe(document.body, { childList: true, subtree: true });
    update();
  }

  if (document.getElementById("jupyter-config-data")) {
    // What JupyterLab asks of a prebuilt extension: a container that yields a plugin.
    const plugin = { id: "spherelib:predict", autoStart: true, activate: start };
    const get = async () => () => ({ __esModule: true, default: plugin });
    (window._JUPYTERLAB ??= {}).spherelib = { init() {}, get };
  } else start();
})();
