// Makes the course's pages read in other Jupyter front ends as they do in the newest JupyterLab.
(() => {
  // A chart takes its theme from the page's color-scheme, which JupyterLab 4.2 does not set.
  const THEMES = `
    body[data-jp-theme-light="true"] { color-scheme: light; }
    body[data-jp-theme-light="false"] { color-scheme: dark; }`;
  const { notebookPage, baseUrl } = JSON.parse(
    document.getElementById("jupyter-config-data").textContent,
  );

  // Notebook 7 answers a link to a Markdown file with the raw file, and has no setting to change
  // that. This sends links to docs/*.md to its Markdown viewer.
  function openRendered(event) {
    const link = event.target.closest?.(".jp-RenderedMarkdown a[href]");
    const files = `${baseUrl}files/`;
    if (link?.origin !== location.origin || !link.pathname.startsWith(files)) return;
    const path = link.pathname.slice(files.length);
    if (!/(^|\/)docs\/[^/]+\.md$/.test(path)) return;
    event.preventDefault();
    event.stopPropagation();
    window.open(`${baseUrl}edit/${path}?factory=Markdown%20Preview${link.hash}`);
  }

  function activate() {
    document.head.appendChild(document.createElement("style")).textContent = THEMES;
    if (notebookPage) document.addEventListener("click", openRendered, { capture: true });
  }

  const plugin = { id: "spherelib:pages", autoStart: true, activate };
  const get = async () => () => ({ __esModule: true, default: plugin });
  (window._JUPYTERLAB ??= {})["spherelib-pages"] = { init() {}, get };
})();
