// Shows the panels that the kernel draws, and tells the kernel what is done to them.

const PATIENCE = 4000; // ms without an answer before saying so
const LONGEST_TICK = 0.1; // s: a slow kernel slows the motion, and never makes it leap
const NEARBY = [[0, 0], [4, 0], [-4, 0], [0, 4], [0, -4]]; // px: thin lines are hard to point at

function add(parent, tag, className, attributes = {}) {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// While the kernel is behind, a drag waits here, and only its latest position is kept. Keys and clicks go
// at once, so that they reach the kernel in order with the buttons beside the canvas.
function postbox(model, onSilence) {
  const sender = Math.random().toString(36).slice(2);
  let count = 0;
  let awaited = null;
  let drag = null;
  let timer;

  function send(event) {
    if (!awaited) timer = setTimeout(() => onSilence(true), PATIENCE);
    awaited = `${sender}-${++count}`;
    model.send({ ...event, id: awaited });
  }

  function sendDrag() {
    if (drag) send(drag);
    drag = null;
  }

  model.on("msg:custom", (message) => {
    if (message.done !== awaited) return;
    awaited = null;
    clearTimeout(timer);
    onSilence(false);
    sendDrag();
  });

  return {
    idle: () => !awaited,
    post(event) {
      if (event.kind === "drag" && awaited) {
        drag = event;
      } else {
        sendDrag();
        send(event);
      }
    },
  };
}

function linkAt(root, event) {
  for (const [x, y] of NEARBY) {
    const shape = document.elementFromPoint(event.clientX + x, event.clientY + y)?.closest("[data-link]");
    if (shape && root.contains(shape)) return shape.dataset.link;
  }
  return null;
}

function takePointer(panel, root, post, drags) {
  let held = false;
  const report = (kind, event) => {
    const toPaper = panel.querySelector("svg")?.getScreenCTM()?.inverse();
    if (!toPaper) return;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toPaper);
    post({ kind, panel: panel.dataset.panel, x, y, link: kind === "down" ? linkAt(root, event) : null });
  };
  panel.classList.add("kc-grabs");
  panel.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    held = drags;
    event.preventDefault();
    root.focus({ preventScroll: true });
    report("down", event);
    panel.setPointerCapture(event.pointerId);
  });
  panel.addEventListener("pointermove", (event) => held && report("drag", event));
  panel.addEventListener("pointerup", (event) => held && report("up", event));
  panel.addEventListener("lostpointercapture", () => (held = false));
}

// The key's name for the kernel, or null if it belongs to the notebook: saving, running and leaving do.
function keyName(event) {
  const { key, shiftKey } = event;
  if (event.ctrlKey || event.metaKey) return key === "z" && !event.altKey ? "Undo" : null;
  if (event.altKey || (key === "Enter" && shiftKey)) return null;
  if (key.length === 1 && key !== " ") return key;
  if (!/^( |Arrow.*|Page.*|Home|End|Enter|Delete|Backspace)$/.test(key)) return null;
  return (shiftKey ? "Shift+" : "") + (key === " " ? "Space" : key);
}

function lightLinks(root, name) {
  let lit = null;
  const shapes = () => [...root.querySelectorAll("[data-link]")];
  const show = (link = lit) => {
    lit = link;
    root.classList.toggle("kc-lighting", lit !== null);
    for (const shape of shapes()) shape.classList.toggle("kc-lit", shape.dataset.link === lit);
    say(name, lit ?? "");
  };
  root.addEventListener("pointermove", (event) => show(event.buttons ? null : linkAt(root, event)));
  for (const leaving of ["pointerleave", "blur"]) root.addEventListener(leaving, () => show(null));
  return {
    refresh: () => lit === null || show(),
    next() {
      const links = [...new Set(shapes().map((shape) => shape.dataset.link))];
      show(links[links.indexOf(lit) + 1] ?? null);
    },
  };
}

function play(model, root, box) {
  let last = null;
  let request = null;
  let seen = true;
  const watcher = new IntersectionObserver((entries) => (seen = entries.at(-1).isIntersecting));
  const tick = (time) => {
    if (seen && box.idle()) {
      box.post({ kind: "tick", seconds: Math.min((time - (last ?? time)) / 1000, LONGEST_TICK) });
      last = time;
    }
    request = requestAnimationFrame(tick);
  };
  const follow = () => {
    cancelAnimationFrame(request);
    last = null;
    if (model.get("playing")) request = requestAnimationFrame(tick);
  };
  watcher.observe(root);
  model.on("change:playing", follow);
  follow();
  return () => {
    cancelAnimationFrame(request);
    watcher.disconnect();
  };
}

function render({ model, el }) {
  const about = model.get("about");
  const root = add(el, "div", "kc-canvas", {
    tabindex: 0,
    role: "application",
    "aria-label": `${about.label}. ${about.hint}`,
  });
  add(root, "style", "").textContent =
    `.${about.still}, .jp-OutputArea-child:has(.${about.still}) { display: none !important; }`;
  const top = add(root, "div", "kc-row");
  const message = add(root, "p", "kc-message", { role: "alert" });
  const text = add(root, "p", "kc-text", { "aria-live": "polite" });
  const rows = [top, add(root, "div", "kc-row kc-below")];
  const litName = add(root, "span", "kc-lit-name", { "aria-live": "polite" });
  add(root, "p", "kc-hint").textContent = about.hint;

  const box = postbox(model, (silent) => {
    const words = "The kernel is busy or has stopped. If nothing is running, run this cell again.";
    say(message, silent ? words : (model.get("frame").message ?? ""));
  });
  const lights = about.lights ? lightLinks(root, litName) : null;
  const shown = new WeakMap();

  function show() {
    const frame = model.get("frame");
    // A notebook that is still loading can catch a widget half made, and miss its first frame.
    if (!frame.rows) return box.post({ kind: "resend" });
    frame.rows.forEach((panels, index) => {
      const row = rows[index];
      // A panel outlives its picture, so that a drag keeps hold of it.
      if ([...row.children].map((panel) => panel.dataset.panel).join() !== panels.map(([name]) => name).join()) {
        row.replaceChildren();
        for (const [name] of panels) {
          const panel = add(row, "div", "kc-panel", { "data-panel": name });
          if (about.grabs.includes(name)) takePointer(panel, root, box.post, about.drags);
        }
      }
      panels.forEach(([, markup], place) => {
        const panel = row.children[place];
        if (shown.get(panel) === markup) return;
        shown.set(panel, markup);
        panel.innerHTML = markup;
        panel.classList.toggle("kc-figure", markup.startsWith("<svg"));
      });
    });
    root.classList.toggle("kc-stale", frame.stale);
    text.setAttribute("aria-live", model.get("playing") ? "off" : "polite");
    if (shown.get(text) !== frame.text) text.innerHTML = frame.text;
    shown.set(text, frame.text);
    say(message, frame.message);
    lights?.refresh();
  }

  function press(event) {
    const { target } = event;
    if (!root.contains(target) && target.closest(".kc-view") !== (root.closest(".kc-view") ?? root)) return;
    // Shift+Enter would run the cell again before what is typed in a box had been kept.
    const key = target.matches("input[type=text]") && event.key === "Enter" ? "Enter" : keyName(event);
    if (!key) return;
    // Otherwise the notebook takes plain keys as commands, even from a button or a slider, and x cuts the cell.
    event.stopPropagation();
    if (target !== root && (!target.matches("button") || /Enter|Space/.test(key))) return;
    event.preventDefault();
    if (lights && key === "l") lights.next();
    else if (!event.repeat || box.idle()) box.post({ kind: "key", key });
  }

  // On the body, since the canvas is not yet among its controls.
  document.body.addEventListener("keydown", press);
  model.on("change:frame", show);
  show();
  const stop = play(model, root, box);
  return () => {
    document.body.removeEventListener("keydown", press);
    stop();
  };
}

export default { render };
