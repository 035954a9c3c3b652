ALTER TABLE settings ADD COLUMN "allocation" TEXT;
ALTER TABLE materials ADD COLUMN "initial_cost" REAL CHECK ("initial_cost" IS NULL OR (typeof("initial_cost") = 'real' AND abs("initial_cost") < 1e20));
ALTER TABLE facility_times ADD COLUMN "overhead" REAL CHECK ("overhead" IS NULL OR (typeof("overhead") = 'real' AND abs("overhead") < 1e20));
ALTER TABLE activity_outputs ADD COLUMN "byproduct" REAL CHECK ("byproduct" IS NULL OR (typeof("byproduct") = 'real' AND "byproduct" IN (0, 1)));
