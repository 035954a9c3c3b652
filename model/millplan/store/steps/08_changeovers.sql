ALTER TABLE facilities ADD COLUMN "initial_activity" INTEGER CHECK ("initial_activity" IS NULL OR (typeof("initial_activity") = 'integer' AND "initial_activity" > 0));
ALTER TABLE facility_times ADD COLUMN "final_activity" INTEGER CHECK ("final_activity" IS NULL OR (typeof("final_activity") = 'integer' AND "final_activity" > 0));
CREATE TABLE "changeovers" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "from_id" INTEGER NOT NULL,
    "to_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "cost" REAL CHECK ("cost" IS NULL OR (typeof("cost") = 'real' AND abs("cost") < 1e20)),
    "capacity" REAL CHECK ("capacity" IS NULL OR (typeof("capacity") = 'real' AND "capacity" >= 0 AND "capacity" < 1e20)),
    "allowed" REAL CHECK ("allowed" IS NULL OR (typeof("allowed") = 'real' AND "allowed" IN (0, 1))),
    FOREIGN KEY ("from_id") REFERENCES "activity_names" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("to_id") REFERENCES "activity_names" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "changeovers_to_id" ON "changeovers" ("to_id");
CREATE INDEX "changeovers_time_id" ON "changeovers" ("time_id");
CREATE UNIQUE INDEX "changeovers_key" ON "changeovers" ("from_id", "to_id", ifnull("time_id", 0));
