// Joins picture.js, which comes before this text, to the kernel.
// Frames are known by `at`, the readings of the controls. One that has been here before, or was
// drawn ahead, is shown as soon as the controls reach it. The kernel's own follows, and prevails.

const MOST_KEPT = 40; // frames

const keyOf = (readings = []) =>
  JSON.stringify(readings.map((one) => (isNaN(one) ? one : +(+one).toPrecision(10))));
const readingOf = (control) =>
  control.get("_options_labels")?.[control.get("index")] ?? control.get("value");

function render({ model, el }) {
  const life = new AbortController();
  const { signal } = life;
  const root = el.appendChild(document.createElement("div"));
  const show = mountPicture(root, model.get("_setup"), signal);
  const kept = new Map();
  let early = null; // the key of a frame that was shown before the kernel got there
  let slider = null; // the one that the reader is at

  function listen(source, event, listener) {
    source.on(event, listener);
    signal.addEventListener("abort", () => source.off(event, listener));
  }
  function keep(frame) {
    kept.delete(keyOf(frame.at));
    kept.set(keyOf(frame.at), frame);
    if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
  }
  function askAhead() {
    if (!slider) return;
    const control = [...slider.parentElement.children].indexOf(slider);
    model.send({ control, at: model.get("_frame").at });
  }
  async function update() {
    const frame = model.get("_frame");
    keep(frame);
    if (early && early !== keyOf(frame.at)) return;
    early = null;
    show(frame);
    await root.querySelector("img").decode().catch(() => {});
    requestAnimationFrame(() => setTimeout(askAhead)); // once this frame is on the screen
  }
  function attend({ type, target, buttons }) {
    const near = target.closest?.(".spherelib-explorer .widget-slider");
    if (!near?.closest(".spherelib-explorer").contains(root) || near === slider || buttons) return;
    slider = near;
    if (type !== "keydown") askAhead(); // a key's own frame comes first
  }
  async function followControls() {
    const ids = model.get("_controls");
    const controls = await Promise.all(ids.map((id) => model.widget_manager.get_model(id)));
    function moved() {
      const key = keyOf(controls.map(readingOf));
      const known = kept.has(key);
      early = known && key !== keyOf(model.get("_frame").at) ? key : null;
      if (known) show(kept.get(key));
    }
    for (const control of controls) listen(control, "change:value change:index", moved);
  }

  // Not pointerover: that also comes when the page scrolls under a mouse at rest.
  for (const event of ["focusin", "keydown", "pointermove"]) {
    document.addEventListener(event, attend, { capture: true, signal });
  }
  listen(model, "change:_frame", update);
  listen(model, "msg:custom", ({ frame }) => {
    if (frame) keep(frame);
    askAhead();
  });
  update();
  followControls().catch(() => {}); // where the controls are out of reach, the kernel does it all
  return () => life.abort();
}

export default { render };
