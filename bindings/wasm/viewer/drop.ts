// Files and folders dropped on the window.

export function onDrop(open: (files: File[]) => void, onFailure: () => void): void {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    const items = [...(event.dataTransfer?.items ?? [])].filter(({ kind }) => kind === "file");
    if (items.length === 0) return;
    event.preventDefault();
    Promise.all(items.map(filesOf)).then((lists) => open(lists.flat()), onFailure);
  });
}

/** A folder stands for the files directly in it, which is where an index keeps its pages. */
async function filesOf(item: DataTransferItem): Promise<File[]> {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  if (!entry?.isDirectory) return file ? [file] : [];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const entries: FileSystemEntry[] = [];
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) break;
    entries.push(...some.filter(({ isFile, name }) => isFile && !name.startsWith(".")));
  }
  entries.sort((a, b) => a.name.localeCompare(b.name));
  return Promise.all(
    entries.map((each) => new Promise<File>((resolve, reject) => (each as FileSystemFileEntry).file(resolve, reject))),
  );
}
