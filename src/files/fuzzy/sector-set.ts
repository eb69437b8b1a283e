/** Sector numbers, a byte each, since a search adds thousands and a `Set` would take longer than all the rest. */
export class SectorSet {
  private flags = Buffer.alloc(1024);

  add(sector: number): void {
    if (sector >= this.flags.length) this.flags = Buffer.concat([this.flags], 2 * sector);
    this.flags[sector] = 1;
  }

  has(sector: number): boolean {
    return sector < this.flags.length && this.flags[sector] === 1;
  }
}
