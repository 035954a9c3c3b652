CREATE TABLE IF NOT EXISTS "cases" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "parent_id" INTEGER,
    FOREIGN KEY ("parent_id") REFERENCES "cases" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX IF NOT EXISTS "cases_parent_id" ON "cases" ("parent_id");
CREATE TABLE IF NOT EXISTS "case_rows" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "case_id" INTEGER NOT NULL,
    "table_name" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "cells" TEXT NOT NULL,
    FOREIGN KEY ("case_id") REFERENCES "cases" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE UNIQUE INDEX IF NOT EXISTS "case_rows_case_id_table_name_key" ON "case_rows" ("case_id", "table_name", "key");
CREATE TABLE IF NOT EXISTS "outlays" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "case_id" INTEGER NOT NULL,
    "period" INTEGER NOT NULL,
    "amount" REAL NOT NULL,
    FOREIGN KEY ("case_id") REFERENCES "cases" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX IF NOT EXISTS "outlays_case_id" ON "outlays" ("case_id");
