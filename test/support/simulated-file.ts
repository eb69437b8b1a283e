const PAGE_BYTES = 4096;
const DISK_SECTOR_BYTES = 512;
const ZEROS = Buffer.alloc(PAGE_BYTES);

/** One file, both as the OS caches it and as the disk holds it. Pages never change, so copies share them. */
export class SimulatedFile {
  /** Every unsynced version of each page, by page number. Any of them may have reached the disk. */
  unsyncedPages = new Map();
  unsyncedSizes = [];
  /** Shared with its copies. */
  inode = Symbol();

  constructor(pages = [], size = 0) {
    this.pages = pages;
    this.size = size;
    this.durablePages = pages.slice();
    this.durableSize = size;
  }

  read(buffer, offset, length, position) {
    const end = Math.min(position + length, this.size);
    for (let at = position; at < end; ) {
      const within = at % PAGE_BYTES;
      const page = this.pages[(at - within) / PAGE_BYTES] ?? ZEROS;
      at += page.copy(buffer, offset + at - position, within, Math.min(PAGE_BYTES, within + end - at));
    }
    return Math.max(0, end - position);
  }

  write(buffer, offset, length, position) {
    for (let done = 0; done < length; ) {
      const within = (position + done) % PAGE_BYTES;
      const number = (position + done - within) / PAGE_BYTES;
      const count = Math.min(PAGE_BYTES - within, length - done);
      const page = Buffer.allocUnsafe(PAGE_BYTES);
      if (count < PAGE_BYTES) page.set(this.pages[number] ?? ZEROS);
      page.set(buffer.subarray(offset + done, offset + done + count), within);
      this.setPage(number, page);
      done += count;
    }
    if (position + length > this.size) this.setSize(position + length);
  }

  truncate(size) {
    for (let number = Math.floor(size / PAGE_BYTES); number * PAGE_BYTES < this.size; number++) {
      const keptBytes = size - number * PAGE_BYTES;
      this.setPage(number, keptBytes > 0 ? Buffer.from(this.pages[number] ?? ZEROS).fill(0, keptBytes) : ZEROS);
    }
    this.setSize(size);
  }

  sync() {
    for (const number of this.unsyncedPages.keys()) this.durablePages[number] = this.pages[number];
    this.durableSize = this.size;
    this.unsyncedPages = new Map();
    this.unsyncedSizes = [];
  }

  /** As Linux does after a failed sync: reads still see the pages, but no later sync writes them. */
  forgetUnsynced(random) {
    for (const number of this.unsyncedPages.keys()) {
      if (random.chance(0.3)) this.durablePages[number] = this.pages[number];
    }
    this.unsyncedPages = new Map();
  }

  copy() {
    const copy = new SimulatedFile(this.durablePages, this.durableSize);
    copy.pages = this.pages.slice();
    copy.inode = this.inode;
    copy.size = this.size;
    copy.unsyncedPages = new Map(this.unsyncedPages);
    copy.unsyncedSizes = this.unsyncedSizes.slice();
    return copy;
  }

  /** `survival` is the chance of each unsynced change to have reached the disk. */
  afterPowerCut(random, survival) {
    const pages = this.durablePages.slice();
    const survivor = (durable, versions) => versions.findLast(() => random.chance(survival)) ?? durable;
    for (const [number, versions] of this.unsyncedPages) {
      const durable = pages[number] ?? ZEROS;
      const page = survivor(durable, versions);
      pages[number] = random.chance(0.3) ? torn(page, survivor(durable, versions), random) : page;
    }
    const size = survivor(this.durableSize, this.unsyncedSizes);
    const file = new SimulatedFile(pages, pages.length * PAGE_BYTES);
    file.truncate(size);
    file.sync();
    return file;
  }

  setPage(number, page) {
    this.pages[number] = page;
    this.unsyncedPages.set(number, [...(this.unsyncedPages.get(number) ?? []), page]);
  }

  setSize(size) {
    this.size = size;
    this.unsyncedSizes.push(size);
  }
}

/** A mix of two versions of a page: by disk sector, or split at any byte. */
function torn(one, other, random) {
  if (one === other) return one;
  const page = Buffer.from(one);
  if (random.chance(0.5)) other.copy(page, 0, 0, random.below(PAGE_BYTES));
  else {
    for (let at = 0; at < PAGE_BYTES; at += DISK_SECTOR_BYTES) {
      if (random.chance(0.5)) other.copy(page, at, at, at + DISK_SECTOR_BYTES);
    }
  }
  return page;
}
