CREATE TABLE IF NOT EXISTS "cost_tiers" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "activity_id" INTEGER NOT NULL,
    "above" REAL NOT NULL CHECK ("above" >= 0 AND "above" < 1e20),
    "time_id" INTEGER,
    "cost" REAL CHECK ("cost" IS NULL OR (typeof("cost") = 'real' AND abs("cost") < 1e20)),
    FOREIGN KEY ("activity_id") REFERENCES "activity_names" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX IF NOT EXISTS "cost_tiers_time_id" ON "cost_tiers" ("time_id");
CREATE UNIQUE INDEX IF NOT EXISTS "cost_tiers_key" ON "cost_tiers" ("activity_id", "above", ifnull("time_id", 0));
CREATE TABLE IF NOT EXISTS "price_tiers" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "material_id" INTEGER NOT NULL,
    "side" REAL NOT NULL CHECK ("side" IN (0, 1)),
    "above" REAL NOT NULL CHECK ("above" >= 0 AND "above" < 1e20),
    "time_id" INTEGER,
    "price" REAL CHECK ("price" IS NULL OR (typeof("price") = 'real' AND abs("price") < 1e20)),
    FOREIGN KEY ("material_id") REFERENCES "materials" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX IF NOT EXISTS "price_tiers_time_id" ON "price_tiers" ("time_id");
CREATE UNIQUE INDEX IF NOT EXISTS "price_tiers_key" ON "price_tiers" ("material_id", "side", "above", ifnull("time_id", 0));
ALTER TABLE settings ADD COLUMN "time_limit" REAL CHECK ("time_limit" IS NULL OR (typeof("time_limit") = 'real' AND "time_limit" BETWEEN 0 AND 9e999));
ALTER TABLE settings ADD COLUMN "gap" REAL CHECK ("gap" IS NULL OR (typeof("gap") = 'real' AND "gap" BETWEEN 0 AND 1));
ALTER TABLE activities ADD COLUMN "batch" REAL CHECK ("batch" IS NULL OR (typeof("batch") = 'real' AND "batch" > 0 AND "batch" < 1e20));
ALTER TABLE activities ADD COLUMN "min_run" REAL CHECK ("min_run" IS NULL OR (typeof("min_run") = 'real' AND "min_run" >= 0 AND "min_run" < 1e20));
ALTER TABLE activities ADD COLUMN "setup_cost" REAL CHECK ("setup_cost" IS NULL OR (typeof("setup_cost") = 'real' AND abs("setup_cost") < 1e20));
ALTER TABLE activities ADD COLUMN "setup_capacity" REAL CHECK ("setup_capacity" IS NULL OR (typeof("setup_capacity") = 'real' AND "setup_capacity" >= 0 AND "setup_capacity" < 1e20));
ALTER TABLE activities ADD COLUMN "lead_time" REAL CHECK ("lead_time" IS NULL OR (typeof("lead_time") = 'real' AND "lead_time" >= 0 AND "lead_time" < 1e20 AND "lead_time" = round("lead_time")));
ALTER TABLE activities ADD COLUMN "blend" REAL CHECK ("blend" IS NULL OR (typeof("blend") = 'real' AND "blend" IN (0, 1)));
ALTER TABLE activity_inputs ADD COLUMN "min_share" REAL CHECK ("min_share" IS NULL OR (typeof("min_share") = 'real' AND "min_share" BETWEEN 0 AND 1));
ALTER TABLE activity_inputs ADD COLUMN "max_share" REAL CHECK ("max_share" IS NULL OR (typeof("max_share") = 'real' AND "max_share" BETWEEN 0 AND 1));
