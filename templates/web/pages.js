// Comforts only: every page works without this.
document.documentElement.classList.add("with-script");

const chooser = document.querySelector(".drop input[type=file]");
if (chooser) {
  const form = chooser.form;
  const send = () => {
    const files = [...chooser.files];
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    const { mostFiles, mostBytes, tooMuch } = chooser.dataset;
    const status = form.querySelector(".busy");
    if (!files.length) return;
    status.dataset.reading ??= status.textContent;
    const fits = files.length <= Number(mostFiles) && bytes <= Number(mostBytes);
    status.textContent = fits ? status.dataset.reading : tooMuch;
    status.classList.toggle("error", !fits);
    status.hidden = false;
    if (fits) form.submit();
  };
  chooser.addEventListener("change", send);
  // Anywhere on the page, since a file dropped beside the box would take the page's place.
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("over");
  });
  document.addEventListener("dragleave", () => form.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("over");
    chooser.files = event.dataTransfer.files;
    send();
  });
}

// The lists of columns belong to the table and the header that were last shown.
const columns = document.querySelector("[data-after-change]");
columns?.previousElementSibling.addEventListener("change", () => {
  columns.querySelector("button").setCustomValidity(columns.dataset.afterChange);
});

document.querySelector("#changes")?.addEventListener("input", () => {
  document.querySelector("#retyped").hidden = false;
});
// Enter would press the form's first button, which only compares.
document.querySelector("#title")?.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  document.querySelector("#keep").click();
});

const job = document.querySelector("#job[data-goes-on]");
const watch = async () => {
  const answer = await fetch(location.href).catch(() => null);
  if (answer) {
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const now = page.querySelector("#job[data-goes-on]");
    if (!now) return location.reload();
    if (now.innerHTML !== job.innerHTML) job.replaceChildren(...now.childNodes);
  }
  setTimeout(watch, 1000);
};
if (job) setTimeout(watch, 500);
