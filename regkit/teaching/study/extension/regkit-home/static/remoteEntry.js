// The checker rewrites home.md, but JupyterLab reads a file only when its tab is opened.
// So read it again whenever the student comes back to that tab.
(() => {
  const plugin = {
    id: "regkit-home:reload",
    autoStart: true,
    activate(app) {
      app.shell.currentChanged?.connect((_, { newValue }) => {
        const page = newValue?.context;
        if (page?.path === "home.md" && page.isReady && !page.model.dirty) page.revert();
      });
    },
  };
  // This is the whole of what JupyterLab asks of an extension, so it needs no build step.
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB["regkit-home"] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();
