// The files of a page's drafts. They are too large for the storage that holds the cells, and so go into a database.

const [DATABASE, STORE] = ["epm-lab", "files"];

const resultOf = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export class Blobs {
  hasFailed = false;
  private writing = 0;
  private database: Promise<IDBDatabase> | undefined;

  /** `failed` is told when a file could not be stored. */
  constructor(
    private readonly prefix: string,
    private readonly failed: () => void,
  ) {}

  get isSafe(): boolean {
    return this.writing === 0 && !this.hasFailed;
  }

  get(stamp: string): Promise<Uint8Array | undefined> {
    return this.open("readonly")
      .then((store) => resultOf(store.get(this.prefix + stamp)))
      .catch(() => undefined);
  }

  put(stamp: string, bytes: Uint8Array): void {
    const write = (store: IDBObjectStore) => {
      store.put(bytes, this.prefix + stamp);
      return new Promise((oncomplete, onabort) => Object.assign(store.transaction, { oncomplete, onabort }));
    };
    this.writing++;
    void this.open("readwrite")
      .then(write)
      .catch(() => ((this.hasFailed = true), this.failed()))
      .finally(() => this.writing--);
  }

  /** Deletes the page's files that no draft has. */
  keepOnly(stamps: () => string[]): void {
    const tidy = async (store: IDBObjectStore) => {
      const keys = await resultOf(store.getAllKeys(IDBKeyRange.bound(this.prefix, `${this.prefix}\uffff`)));
      const kept = stamps().map((stamp) => this.prefix + stamp);
      for (const key of keys) if (!kept.includes(key as string)) store.delete(key);
    };
    // What is not deleted now will be at the next visit.
    this.open("readwrite")
      .then(tidy)
      .catch(() => {});
  }

  private async open(mode: IDBTransactionMode): Promise<IDBObjectStore> {
    if (!this.database) {
      const request = indexedDB.open(DATABASE);
      request.onupgradeneeded = () => request.result.createObjectStore(STORE);
      this.database = resultOf(request);
    }
    return (await this.database).transaction(STORE, mode).objectStore(STORE);
  }
}
