ALTER TABLE materials ADD COLUMN "initial_backlog" REAL CHECK ("initial_backlog" IS NULL OR (typeof("initial_backlog") = 'real' AND "initial_backlog" >= 0 AND "initial_backlog" < 1e20));
ALTER TABLE materials ADD COLUMN "shelf_life" REAL CHECK ("shelf_life" IS NULL OR (typeof("shelf_life") = 'real' AND "shelf_life" >= 0 AND "shelf_life" < 1e20 AND "shelf_life" = round("shelf_life")));
ALTER TABLE material_times ADD COLUMN "receipt" REAL CHECK ("receipt" IS NULL OR (typeof("receipt") = 'real' AND "receipt" >= 0 AND "receipt" < 1e20));
ALTER TABLE material_times ADD COLUMN "order_lead_time" REAL CHECK ("order_lead_time" IS NULL OR (typeof("order_lead_time") = 'real' AND "order_lead_time" >= 0 AND "order_lead_time" < 1e20 AND "order_lead_time" = round("order_lead_time")));
ALTER TABLE material_times ADD COLUMN "order_cost" REAL CHECK ("order_cost" IS NULL OR (typeof("order_cost") = 'real' AND abs("order_cost") < 1e20));
ALTER TABLE material_times ADD COLUMN "order_batch" REAL CHECK ("order_batch" IS NULL OR (typeof("order_batch") = 'real' AND "order_batch" > 0 AND "order_batch" < 1e20));
ALTER TABLE material_times ADD COLUMN "min_order" REAL CHECK ("min_order" IS NULL OR (typeof("min_order") = 'real' AND "min_order" >= 0 AND "min_order" < 1e20));
ALTER TABLE material_times ADD COLUMN "short_cost" REAL CHECK ("short_cost" IS NULL OR (typeof("short_cost") = 'real' AND "short_cost" >= 0 AND "short_cost" < 1e20));
ALTER TABLE material_times ADD COLUMN "late_cost" REAL CHECK ("late_cost" IS NULL OR (typeof("late_cost") = 'real' AND abs("late_cost") < 1e20));
ALTER TABLE material_times ADD COLUMN "backlog_max" REAL CHECK ("backlog_max" IS NULL OR (typeof("backlog_max") = 'real' AND "backlog_max" BETWEEN 0 AND 9e999));
ALTER TABLE material_times ADD COLUMN "waste_cost" REAL CHECK ("waste_cost" IS NULL OR (typeof("waste_cost") = 'real' AND abs("waste_cost") < 1e20));
CREATE TABLE "projects" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "position" REAL NOT NULL,
    "lead_time" REAL CHECK ("lead_time" IS NULL OR (typeof("lead_time") = 'real' AND "lead_time" >= 0 AND "lead_time" < 1e20 AND "lead_time" = round("lead_time"))),
    "duration" REAL CHECK ("duration" IS NULL OR (typeof("duration") = 'real' AND "duration" >= 0 AND "duration" = round("duration"))),
    "min_starts" REAL CHECK ("min_starts" IS NULL OR (typeof("min_starts") = 'real' AND "min_starts" >= 0 AND "min_starts" < 1e20 AND "min_starts" = round("min_starts"))),
    "max_starts" REAL CHECK ("max_starts" IS NULL OR (typeof("max_starts") = 'real' AND "max_starts" >= 0 AND "max_starts" = round("max_starts")))
);
CREATE UNIQUE INDEX "projects_name" ON "projects" ("name");
CREATE TABLE "project_facilities" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "project_id" INTEGER NOT NULL,
    "facility_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "capacity" REAL CHECK ("capacity" IS NULL OR (typeof("capacity") = 'real' AND abs("capacity") < 1e20)),
    FOREIGN KEY ("project_id") REFERENCES "projects" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("facility_id") REFERENCES "facilities" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "project_facilities_facility_id" ON "project_facilities" ("facility_id");
CREATE INDEX "project_facilities_time_id" ON "project_facilities" ("time_id");
CREATE UNIQUE INDEX "project_facilities_key" ON "project_facilities" ("project_id", "facility_id", ifnull("time_id", 0));
CREATE TABLE "project_times" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "project_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "cost" REAL CHECK ("cost" IS NULL OR (typeof("cost") = 'real' AND abs("cost") < 1e20)),
    "running_cost" REAL CHECK ("running_cost" IS NULL OR (typeof("running_cost") = 'real' AND abs("running_cost") < 1e20)),
    "underway" REAL CHECK ("underway" IS NULL OR (typeof("underway") = 'real' AND "underway" >= 0 AND "underway" < 1e20 AND "underway" = round("underway"))),
    FOREIGN KEY ("project_id") REFERENCES "projects" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "project_times_time_id" ON "project_times" ("time_id");
CREATE UNIQUE INDEX "project_times_key" ON "project_times" ("project_id", ifnull("time_id", 0));
CREATE TABLE "rules" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "position" REAL NOT NULL,
    "units" TEXT,
    "span" TEXT,
    "initial" REAL CHECK ("initial" IS NULL OR (typeof("initial") = 'real' AND abs("initial") < 1e20))
);
CREATE UNIQUE INDEX "rules_name" ON "rules" ("name");
CREATE TABLE "rule_activities" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "rule_id" INTEGER NOT NULL,
    "activity_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "level" REAL CHECK ("level" IS NULL OR (typeof("level") = 'real' AND abs("level") < 1e20)),
    "running" REAL CHECK ("running" IS NULL OR (typeof("running") = 'real' AND abs("running") < 1e20)),
    FOREIGN KEY ("rule_id") REFERENCES "rules" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("activity_id") REFERENCES "activity_names" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "rule_activities_activity_id" ON "rule_activities" ("activity_id");
CREATE INDEX "rule_activities_time_id" ON "rule_activities" ("time_id");
CREATE UNIQUE INDEX "rule_activities_key" ON "rule_activities" ("rule_id", "activity_id", ifnull("time_id", 0));
CREATE TABLE "rule_conversions" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "rule_id" INTEGER NOT NULL,
    "from_id" INTEGER NOT NULL,
    "to_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "quantity" REAL CHECK ("quantity" IS NULL OR (typeof("quantity") = 'real' AND abs("quantity") < 1e20)),
    FOREIGN KEY ("rule_id") REFERENCES "rules" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("from_id") REFERENCES "materials" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("to_id") REFERENCES "materials" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "rule_conversions_from_id" ON "rule_conversions" ("from_id");
CREATE INDEX "rule_conversions_to_id" ON "rule_conversions" ("to_id");
CREATE INDEX "rule_conversions_time_id" ON "rule_conversions" ("time_id");
CREATE UNIQUE INDEX "rule_conversions_key" ON "rule_conversions" ("rule_id", "from_id", "to_id", ifnull("time_id", 0));
CREATE TABLE "rule_facilities" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "rule_id" INTEGER NOT NULL,
    "facility_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "used" REAL CHECK ("used" IS NULL OR (typeof("used") = 'real' AND abs("used") < 1e20)),
    "vendored" REAL CHECK ("vendored" IS NULL OR (typeof("vendored") = 'real' AND abs("vendored") < 1e20)),
    FOREIGN KEY ("rule_id") REFERENCES "rules" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("facility_id") REFERENCES "facilities" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "rule_facilities_facility_id" ON "rule_facilities" ("facility_id");
CREATE INDEX "rule_facilities_time_id" ON "rule_facilities" ("time_id");
CREATE UNIQUE INDEX "rule_facilities_key" ON "rule_facilities" ("rule_id", "facility_id", ifnull("time_id", 0));
CREATE TABLE "rule_materials" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "rule_id" INTEGER NOT NULL,
    "material_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "bought" REAL CHECK ("bought" IS NULL OR (typeof("bought") = 'real' AND abs("bought") < 1e20)),
    "sold" REAL CHECK ("sold" IS NULL OR (typeof("sold") = 'real' AND abs("sold") < 1e20)),
    "inventory" REAL CHECK ("inventory" IS NULL OR (typeof("inventory") = 'real' AND abs("inventory") < 1e20)),
    FOREIGN KEY ("rule_id") REFERENCES "rules" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("material_id") REFERENCES "materials" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "rule_materials_material_id" ON "rule_materials" ("material_id");
CREATE INDEX "rule_materials_time_id" ON "rule_materials" ("time_id");
CREATE UNIQUE INDEX "rule_materials_key" ON "rule_materials" ("rule_id", "material_id", ifnull("time_id", 0));
CREATE TABLE "rule_projects" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "rule_id" INTEGER NOT NULL,
    "project_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "starts" REAL CHECK ("starts" IS NULL OR (typeof("starts") = 'real' AND abs("starts") < 1e20)),
    "active" REAL CHECK ("active" IS NULL OR (typeof("active") = 'real' AND abs("active") < 1e20)),
    FOREIGN KEY ("rule_id") REFERENCES "rules" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("project_id") REFERENCES "projects" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "rule_projects_project_id" ON "rule_projects" ("project_id");
CREATE INDEX "rule_projects_time_id" ON "rule_projects" ("time_id");
CREATE UNIQUE INDEX "rule_projects_key" ON "rule_projects" ("rule_id", "project_id", ifnull("time_id", 0));
CREATE TABLE "rule_times" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "rule_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "min" REAL CHECK ("min" IS NULL OR (typeof("min") = 'real' AND "min" < 1e20)),
    "max" REAL CHECK ("max" IS NULL OR (typeof("max") = 'real' AND "max" > -1e20)),
    "under_cost" REAL CHECK ("under_cost" IS NULL OR (typeof("under_cost") = 'real' AND "under_cost" >= 0 AND "under_cost" < 1e20)),
    "over_cost" REAL CHECK ("over_cost" IS NULL OR (typeof("over_cost") = 'real' AND "over_cost" >= 0 AND "over_cost" < 1e20)),
    FOREIGN KEY ("rule_id") REFERENCES "rules" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "rule_times_time_id" ON "rule_times" ("time_id");
CREATE UNIQUE INDEX "rule_times_key" ON "rule_times" ("rule_id", ifnull("time_id", 0));
