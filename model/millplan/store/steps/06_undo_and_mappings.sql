CREATE TABLE IF NOT EXISTS "undo_steps" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "entry_id" INTEGER NOT NULL,
    "undone" INTEGER NOT NULL,
    "content" BLOB NOT NULL,
    FOREIGN KEY ("entry_id") REFERENCES "history" ("id")
);
CREATE TABLE IF NOT EXISTS "mappings" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "target" TEXT
);
