// JupyterLab expects a bundler's "container" here. This is the least that it accepts, so there is no build step.
{
  const here = /** @type {HTMLScriptElement} */ (document.currentScript).src;
  const host = /** @type {any} */ (window);
  host._JUPYTERLAB ??= {};
  host._JUPYTERLAB["kinematics-course"] = {
    init() {},
    async get() {
      const { plugin } = await import(new URL("plugin.js", here).href);
      return () => plugin;
    },
  };
}
