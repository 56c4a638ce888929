// Turn the slides with the arrow keys, a clicker (Page Up and Page Down) or the corner buttons.
(() => {
  const stage = document.getElementById("stage");
  const slides = [...stage.querySelectorAll(".slide")];
  const cellsOf = (slide) => [...slide.querySelectorAll(".cell")];
  const lastStep = (index) => Math.max(0, ...cellsOf(slides[index]).map((cell) => +cell.dataset.step));
  let current = 0;
  let step = 0;

  // Words grow into spare room. A slide that is too full shrinks, which beats cutting it off.
  function fit(slide) {
    const content = slide.querySelector(".content");
    const fits = () => content.scrollHeight <= content.clientHeight + 2 && content.scrollWidth <= content.clientWidth + 2;
    const lineCount = (text) => Math.round(text.clientHeight / parseFloat(getComputedStyle(text).lineHeight));
    const printedLines = () => [...slide.querySelectorAll(".output > pre, .output table ~ p")].map(lineCount).join();
    const setType = (pixels) => slide.style.setProperty("--type", `${pixels}px`);
    content.style.zoom = "";
    if (getComputedStyle(stage).position === "static") return; // a phone lets the slide scroll
    setType(28);
    const unwrapped = printedLines();
    for (const pixels of slide.querySelector("img, script") ? [] : [34, 32, 30, 28]) {
      setType(pixels);
      if (fits() && printedLines() === unwrapped) break;
    }
    for (let zoom = 0.95; zoom > 0.3 && !fits(); zoom -= 0.05) content.style.zoom = zoom;
  }

  // A hidden slide cannot be measured, and a printout needs them all.
  function fitAll() {
    for (const slide of slides) {
      slide.style.display = "block";
      fit(slide);
      slide.style.display = "";
    }
  }

  function show(index, newStep = 0) {
    current = Math.min(Math.max(index, 0), slides.length - 1);
    step = newStep;
    slides.forEach((slide, i) => slide.classList.toggle("current", i === current));
    cellsOf(slides[current]).forEach((cell) => cell.classList.toggle("waiting", +cell.dataset.step > step));
    document.getElementById("counter").textContent = `${current + 1} / ${slides.length}`;
    history.replaceState(null, "", `#${current + 1}`);
    fit(slides[current]);
    if (!step) scrollTo(0, 0);
  }

  function forward() {
    if (step < lastStep(current)) show(current, step + 1);
    else if (current < slides.length - 1) show(current + 1);
  }

  function back() {
    if (step > 0) show(current, step - 1);
    else if (current > 0) show(current - 1, lastStep(current - 1));
  }

  const fullScreen = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
  const actions = {
    ArrowRight: forward, ArrowDown: forward, PageDown: forward, " ": forward,
    ArrowLeft: back, ArrowUp: back, PageUp: back,
    Home: () => show(0), End: () => show(slides.length - 1), f: fullScreen,
  };

  // A control that has the focus keeps its keys, but a clicker always turns the page.
  window.addEventListener("keydown", (event) => {
    if (event.key === "Escape") document.activeElement.blur();
    const inControl = event.target.closest?.("input, select, textarea, [contenteditable], .jupyter-widgets");
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    if (inControl && !event.key.startsWith("Page")) return;
    event.preventDefault();
    event.stopPropagation();
    document.activeElement.blur();
    actions[event.key]();
  }, true);

  const scale = () => (stage.style.transform = `scale(${Math.min(innerWidth / 1280, innerHeight / 720)})`);
  const followAddress = () => show((parseInt(location.hash.slice(1), 10) || 1) - 1);
  document.getElementById("forward").onclick = forward;
  document.getElementById("back").onclick = back;
  window.addEventListener("resize", scale);
  for (const change of ["resize", "explorerready"]) window.addEventListener(change, () => fit(slides[current]));
  window.addEventListener("hashchange", followAddress);
  window.addEventListener("beforeprint", fitAll);
  document.fonts.addEventListener("loadingdone", fitAll);
  document.fonts.load('1em "Course Math"');
  document.getElementById("waiting")?.remove();
  stage.classList.add("ready");
  scale();
  followAddress();
})();
