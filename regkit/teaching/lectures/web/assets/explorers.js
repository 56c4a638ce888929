// Explorers on exported pages. Python drew every frame: this only picks the one to show.
(() => {
  const PICTURE = "data:image/png;base64,";
  const ONLY_SOME = "This page has some of the settings. The notebook has the rest.";
  let controlsMade = 0;

  // Words go in as text, never as markup.
  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  // Each of these makes an input, and says how to read its stop and how to show one.
  const inputs = {
    slider(texts) {
      const input = element("input", { type: "range", min: 0, max: texts.length - 1, step: 1 });
      const readout = element("span", { className: "readout", ariaHidden: "true" });
      readout.style.minWidth = `${Math.min(Math.max(...texts.map((text) => text.length)), 14)}ch`;
      const show = (stop) => {
        input.value = stop;
        input.setAttribute("aria-valuetext", texts[stop]);
        readout.textContent = texts[stop];
      };
      return { input, after: [readout], read: () => +input.value, show };
    },
    menu(texts) {
      const input = element("select", {}, ...texts.map((text) => element("option", {}, text)));
      return { input, after: [], read: () => input.selectedIndex, show: (stop) => (input.selectedIndex = stop) };
    },
    switch() {
      const input = element("input", { type: "checkbox" });
      return { input, after: [], read: () => +input.checked, show: (stop) => (input.checked = stop === 1) };
    },
  };

  function makeControl({ label, kind, texts }, moved) {
    if (texts.length === 1) {
      return { row: element("div", { className: "control held" }, `${label}: ${texts[0]}`), show() {} };
    }
    const { input, after, read, show } = inputs[kind](texts);
    input.id = `explorer-control-${++controlsMade}`;
    input.addEventListener("input", () => moved(read()));
    // Safari gives no focus on a click, and the arrow keys would then turn the slide.
    input.addEventListener("click", () => input.focus({ preventScroll: true }));
    const words = element("label", { htmlFor: input.id }, label);
    return { row: element("div", { className: `control ${kind}` }, words, input, ...after), show };
  }

  // A phone stacks the panels: each copy of the picture is cropped to one. Elsewhere the first shows whole.
  function makePanels({ size: [width, height], cuts, about }) {
    const edges = [0, ...cuts, width];
    const spans = edges.slice(1).map((edge, i) => edge - edges[i]);
    const inRow = spans.length > 2 ? 2 : 1;
    return spans.map((span, i) => {
      const image = element("img", { alt: i ? "" : about, width, height, decoding: "sync" });
      image.style.setProperty("--share", span / Math.max(...spans) / inRow);
      image.style.setProperty("--shape", span / height);
      image.style.setProperty("--along", `${(100 * edges[i]) / (width - span || 1)}%`);
      return image;
    });
  }

  // Where a combination was not drawn, the controls that were moved longest ago give way.
  function nearest(frames, wanted, latestFirst) {
    for (const i of latestFirst) {
      const distance = (frame) => Math.abs(frame.setting[i] - wanted[i]);
      const least = Math.min(...frames.map(distance));
      frames = frames.filter((frame) => distance(frame) === least);
    }
    return frames[0];
  }

  function bringToLife(output, data) {
    const start = data.frames[0].setting;
    const controls = data.controls.map((control, i) => makeControl(control, (stop) => move(i, stop)));
    const panels = makePanels(data);
    const sentence = element("p", { className: "sentence" });
    const note = element("p", { className: "note" });
    sentence.setAttribute("role", "status");
    note.setAttribute("aria-live", "polite");
    let setting = start;
    let latestFirst = [...controls.keys()];

    function show(frame, wanted) {
      const picture = data.pictures[frame.picture];
      setting = frame.setting;
      controls.forEach((control, i) => control.show(setting[i]));
      for (const image of panels) {
        if (picture) image.src = PICTURE + picture;
        image.style.visibility = picture ? "" : "hidden";
      }
      sentence.textContent = frame.sentence;
      const gaveWay = data.controls.flatMap(({ label, texts }, i) => (setting[i] === wanted[i] ? [] : `${label} to ${texts[setting[i]]}`));
      const usual = data.whole ? "" : ONLY_SOME;
      note.textContent = gaveWay.length ? `This also set ${gaveWay.join(", ")}. The notebook has every combination.` : usual;
      note.classList.toggle("gave-way", gaveWay.length > 0);
    }

    function move(moved, stop) {
      const wanted = [...setting];
      wanted[moved] = stop;
      for (const [cause, reset] of data.resets) if (cause === moved) wanted[reset] = start[reset];
      latestFirst = [moved, ...latestFirst.filter((i) => i !== moved)];
      show(nearest(data.frames, wanted, latestFirst), wanted);
    }

    // The longest sentence, unseen, keeps the room for any: nothing jumps while a slider is dragged.
    const longest = data.frames.map((frame) => frame.sentence).reduce((a, b) => (b.length > a.length ? b : a));
    const reading = element("div", { className: "reading" }, sentence);
    reading.dataset.longest = longest;
    const explorer = element(
      "div",
      { className: "explorer" },
      element("div", { className: "controls" }, ...controls.map((control) => control.row)),
      element("div", { className: "panels" }, ...panels),
      reading,
      note,
    );
    explorer.setAttribute("role", "group");
    explorer.setAttribute("aria-label", "Explorer");
    explorer.style.setProperty("--width", `${data.shown_width}px`);
    show(data.frames[0], start);
    output.append(explorer);
    dispatchEvent(new Event("explorerready"));
  }

  // A file of frames calls this. Until it has, and if it never does, the still shows.
  window.regkitExplorer = (data) => bringToLife(document.currentScript.output, data);

  for (const still of document.querySelectorAll("img[data-frames]")) {
    const output = still.parentElement;
    const waiting = element("p", { className: "note" }, "Loading the controls…");
    output.append(waiting);
    const onload = () => waiting.remove();
    const onerror = () => (waiting.textContent = "The controls did not load. They need the site's whole assets folder.");
    document.head.append(element("script", { src: still.dataset.frames, output, onload, onerror }));
  }
})();
