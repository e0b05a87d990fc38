// The bar above a notebook. It downloads the work as it stands, and offers a newer release.

const bar = Object.assign(document.createElement("aside"), { id: "course-bar" });

function element(tag, textContent, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent }, properties);
}

function button(label, action) {
  const onclick = () => action().catch((error) => alert(`That failed: ${error.message}`));
  return element("button", label, { onclick });
}

function addRow(...parts) {
  const row = bar.appendChild(document.createElement("div"));
  row.append(...parts);
  return row;
}

async function openedNotebook() {
  while (!window.jupyterapp?.shell.currentWidget?.context) {
    await new Promise((resume) => setTimeout(resume, 100));
  }
  const { context } = jupyterapp.shell.currentWidget;
  await context.ready;
  return context;
}

// The file comes from the screen, so a browser whose storage is full still gives all the work.
async function saveAndDownload(context) {
  const file = new Blob([JSON.stringify(context.model.toJSON(), null, 1)], {
    type: "application/x-ipynb+json",
  });
  const download = context.path.split("/").pop();
  element("a", "", { href: URL.createObjectURL(file), download }).click();
  await context.save();
}

// The browser's copy hides the site's, so a student would never see a new release.
async function newerRelease(context) {
  const mine = context.model.getMetadata("published_version");
  if (!mine) return null;
  const path = context.path.split("/").map(encodeURIComponent).join("/");
  const response = await fetch(`../files/${path}`, { cache: "no-cache" });
  const release = response.ok ? await response.json() : null;
  return release && release.metadata.published_version !== mine ? release : null;
}

// Return the path of the copy that keeps the student's work.
async function switchTo(release, context) {
  const time = new Date().toISOString().slice(0, 19).replace(/[T:]/g, "-");
  const earlier = context.path.replace(/\.ipynb$/, `-earlier-${time}.ipynb`);
  const content = context.model.toJSON();
  delete content.metadata.published_version;
  const { contents } = jupyterapp.serviceManager;
  await contents.save(earlier, { type: "notebook", format: "json", content });
  // The released notebook names a kernel that is not here.
  release.metadata.kernelspec = content.metadata.kernelspec;
  context.model.fromJSON(release);
  await context.save();
  return earlier;
}

function offer(release, context) {
  const row = addRow(
    element("span", "Your instructor has changed this assignment. Switching keeps your old copy."),
    button("Switch to the new version", async () => {
      row.replaceChildren(element("span", "Switching…"));
      const href = `index.html?path=${encodeURIComponent(await switchTo(release, context))}`;
      row.replaceChildren(
        element("span", "This is the new version. Copy your answers into it."),
        element("a", "Open your earlier work", { href, target: "_blank" }),
      );
    }),
  );
}

function makeRoom() {
  document.body.style.setProperty("--course-bar-height", `${bar.offsetHeight}px`);
  window.dispatchEvent(new Event("resize"));
}

const context = await openedNotebook();
addRow(
  element("span", "Your work is kept only in this browser. Download it to keep it or hand it in."),
  button("Save and download", () => saveAndDownload(context)),
);
document.body.prepend(bar);
new ResizeObserver(makeRoom).observe(bar);
const release = await newerRelease(context);
if (release) offer(release, context);
