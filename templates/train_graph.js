
// A train graph is drawn anew from its data, so that it can be zoomed, moved and asked.
// Names reach the page only as text nodes and attribute values.
function exploreGraph(picture) {
  const { stations, trains, windows, words } = JSON.parse(picture.dataset.graph);
  const DAY = 1440, TOP = 24, MOST_ZOOM = 48, REACH = 10;
  const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
  const two = (value) => String(value).padStart(2, "0");
  const clock = (minutes) => `${two(Math.floor(minutes / 60) % 24)}:${two(minutes % 60)}`;

  function add(parent, tag, attributes = {}, text = "") {
    const isSvg = tag === "svg" || parent instanceof SVGElement;
    const child = isSvg ? document.createElementNS(picture.namespaceURI, tag) : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
    child.textContent = text;
    return parent.appendChild(child);
  }

  const still = picture.parentElement;
  const box = add(still.parentElement, "div", { class: "train-graph" });
  still.after(box);
  still.classList.add("for-print");
  const tools = add(box, "div", { class: "tools" });
  const svg = add(box, "svg", { tabindex: 0, role: "application", "aria-label": `${still.ariaLabel}. ${words.help}` });
  const grid = add(svg, "g", { "aria-hidden": true });
  const plot = add(svg, "svg", { y: TOP });
  const world = add(plot, "g");
  const tip = add(box, "div", { class: "tip", hidden: "" });
  const key = add(box, "p", { class: "key" });
  const details = add(box, "p", { class: "caption calls" }, words.help);
  for (const [kind, label] of words.key) add(key, "span", { class: kind }, label);

  const outline = (pieces) => pieces.map((piece) => `M${piece.join(" ")}`).join("");
  for (const [start, end, top, bottom] of windows) {
    add(world, "rect", { class: "window", x: start, y: top, width: end - start, height: bottom - top });
  }
  function callText([station, arrival, departure, estimated]) {
    const times = arrival === departure ? clock(arrival) : `${clock(arrival)}–${clock(departure)}`;
    return `${stations[station][0]} ${estimated ? "≈" : ""}${times}`;
  }
  const ends = (train) => `${callText(train.calls[0])} → ${callText(train.calls.at(-1))}`;
  for (const train of trains) {
    train.path = add(world, "path", {
      class: `train ${train.kind}`, d: outline(train.pieces), tabindex: -1, role: "img",
      "aria-label": `${train.number}, ${train.about}, ${ends(train)}`,
    });
    train.path.addEventListener("focus", () => choose(train));
  }
  const mark = add(world, "path", { class: "mark" });

  // The view's corner is at `minute` and `level`. Levels run from 0 at the top station to 1.
  let zoom = 1, minute = 0, level = 0, left = 0, width = 1, chosen = null, waiting = false;
  const height = clamp(22 * stations.length, 320, 560), PAD = 10;
  const closest = Math.min(...stations.slice(1).map(([, at], index) => at - stations[index][1] || 1));
  const tallest = clamp(24 / (closest * height), 1, MOST_ZOOM);
  const perMinute = () => (width * zoom) / DAY;
  const perLevel = () => (height - 2 * PAD) * Math.min(zoom, tallest);
  const x = (at) => left + (at - minute) * perMinute();
  const y = (at) => TOP + PAD + (at - level) * perLevel();

  function draw() {
    waiting = false;
    world.setAttribute("transform", `matrix(${perMinute()} 0 0 ${perLevel()} ${x(0) - left} ${y(0) - TOP})`);
    svg.classList.toggle("zoomed", zoom > 1);
    grid.replaceChildren();
    const step = (least) => [1, 5, 10, 30, 60, 120, 240].find((each) => each * perMinute() >= least) ?? 360;
    const fine = step(12), named = step(46);
    for (let at = Math.ceil(minute / fine) * fine; x(at) <= left + width + 0.5; at += fine) {
      add(grid, "path", { class: at % 60 ? "" : "hour", d: `M${x(at)} ${TOP}v${height}` });
      if (at % named === 0) add(grid, "text", { x: x(at), y: 14, "text-anchor": "middle" }, at === DAY ? "24:00" : clock(at));
    }
    let namedY = -Infinity;
    for (const [name, at] of stations) {
      if (y(at) < TOP || y(at) > TOP + height) continue;
      add(grid, "path", { class: "hour", d: `M${left} ${y(at)}h${width}` });
      if (y(at) - namedY < 13 || (at < 1 && y(1) - y(at) < 13)) continue;
      namedY = y(at);
      const letters = Math.max(5, Math.floor(left / 7.4));
      const shown = name.length > letters ? `${name.slice(0, letters - 4)}…${name.slice(-3)}` : name;
      add(add(grid, "text", { x: left - 6, y: namedY + 4, "text-anchor": "end" }, shown), "title", {}, name);
    }
  }

  function move(right, down) {
    minute = clamp(minute + right / perMinute(), 0, DAY - DAY / zoom);
    level = clamp(level + down / perLevel(), 0, 1 - 1 / Math.min(zoom, tallest));
    tip.hidden = true;
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  function scale(factor, [atX, atY] = [left + width / 2, TOP + height / 2]) {
    const [heldMinute, heldLevel] = [minute + (atX - left) / perMinute(), level + (atY - TOP - PAD) / perLevel()];
    zoom = clamp(zoom * factor, 1, MOST_ZOOM);
    move(x(heldMinute) - atX, y(heldLevel) - atY);
  }

  function nearest([atX, atY]) {
    if (atX < left) return null;
    let found = null, least = REACH;
    for (const train of trains) {
      for (const piece of train.pieces) {
        for (let index = 0; index < piece.length; index++) {
          const [from, to] = [piece[index], piece[index + 1] ?? piece[index]];
          const [dx, dy, px, py] = [x(to[0]) - x(from[0]), y(to[1]) - y(from[1]), atX - x(from[0]), atY - y(from[1])];
          const share = clamp((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0, 1);
          const distance = Math.hypot(px - share * dx, py - share * dy);
          if (distance < least) [found, least] = [train, distance];
        }
      }
    }
    return found;
  }

  function name(train, [atX, atY] = []) {
    tip.hidden = !train;
    mark.setAttribute("d", train ? outline(train.pieces) : "");
    if (!train) return;
    tip.replaceChildren();
    add(tip, "b", {}, train.number);
    tip.append(` ${train.about}`);
    add(tip, "div", {}, ends(train));
    details.textContent = `${train.number}: ${train.calls.map(callText).join(" · ")}`;
    tip.style.left = "0";
    tip.style.left = `${clamp(atX + 14, 0, box.clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${tools.offsetHeight + atY + 16}px`;
  }

  // Only one train is a tab stop, or 400 of them would stand between the reader and the next table.
  function choose(train) {
    chosen?.path.setAttribute("tabindex", -1);
    chosen = train;
    train.path.setAttribute("tabindex", 0);
    if (pointers.size) return;
    const [at, down] = train.pieces[0][0];
    const [outX, outY] = [x(at) < left || x(at) > left + width, y(down) < TOP || y(down) > TOP + height];
    move(outX ? x(at) - left - width / 3 : 0, outY ? y(down) - TOP - height / 2 : 0);
    name(train, [x(at), Math.min(y(down), height - 50)]);
  }
  let isFirstStep = true;
  function step(by) {
    const index = isFirstStep && document.activeElement !== chosen?.path ? Math.min(by, 0) : trains.indexOf(chosen) + by;
    isFirstStep = false;
    const train = trains.at(index % trains.length);
    train?.path.focus({ preventScroll: true });
    if (train) choose(train);
  }
  trains[0]?.path.setAttribute("tabindex", 0);
  chosen = trains[0];

  const keys = {
    "+": () => scale(1.6), "=": () => scale(1.6), "-": () => scale(1 / 1.6), 0: () => scale(0),
    ArrowLeft: () => move(-width / 6, 0), ArrowRight: () => move(width / 6, 0),
    ArrowUp: () => move(0, -height / 6), ArrowDown: () => move(0, height / 6),
    PageUp: () => step(-1), PageDown: () => step(1), Escape: () => name(null),
  };
  for (const [pressed, label, sign] of [
    ["+", words.zoomIn, "+"], ["-", words.zoomOut, "−"], ["ArrowLeft", words.earlier, "←"],
    ["ArrowRight", words.later, "→"], ["0", words.wholeDay], ["PageUp", words.previous], ["PageDown", words.next],
  ]) {
    add(tools, "button", { type: "button", "aria-label": label, title: label }, sign ?? label).addEventListener("click", keys[pressed]);
  }
  box.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  box.addEventListener("focusout", () => pointers.size || name(null));

  const pointers = new Map();
  function place(event) {
    const corner = svg.getBoundingClientRect();
    return [event.clientX - corner.left, event.clientY - corner.top];
  }
  svg.addEventListener("wheel", (event) => {
    if (zoom === 1 && event.deltaY >= 0) return; // the page scrolls on
    event.preventDefault();
    const pixels = event.deltaMode ? 30 : 1;
    move(event.deltaX * pixels, 0);
    scale(Math.exp(-event.deltaY * pixels * (event.ctrlKey ? 0.01 : 0.003)), place(event));
  }, { passive: false });
  svg.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    pointers.set(event.pointerId, place(event));
    svg.setPointerCapture(event.pointerId);
    name(nearest(place(event)), place(event));
  });
  svg.addEventListener("pointermove", (event) => {
    const [now, before] = [place(event), pointers.get(event.pointerId)];
    if (!before) return name(nearest(now), now);
    const other = [...pointers.values()].find((each) => each !== before);
    const span = (from) => Math.hypot(from[0] - other[0], from[1] - other[1]) || 1;
    pointers.set(event.pointerId, now);
    move((before[0] - now[0]) / pointers.size, (before[1] - now[1]) / pointers.size);
    if (other) scale(span(now) / span(before), [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2]);
  });
  for (const end of ["pointerup", "pointercancel"]) svg.addEventListener(end, (event) => pointers.delete(event.pointerId));
  svg.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && name(null));

  svg.style.height = `${TOP + height}px`;
  new ResizeObserver(() => {
    const longest = Math.max(...stations.map(([each]) => each.length));
    left = clamp(7.4 * longest + 8, 30, Math.min(170, box.clientWidth / 4));
    width = Math.max(1, box.clientWidth - left - 18);
    for (const [attribute, value] of Object.entries({ x: left, width, height })) plot.setAttribute(attribute, value);
    draw();
  }).observe(tools);
}

document.querySelectorAll("svg[data-graph]").forEach(exploreGraph);
