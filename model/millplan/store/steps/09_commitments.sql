CREATE TABLE "committed_activities" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "activity_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "level" REAL CHECK ("level" IS NULL OR (typeof("level") = 'real' AND "level" >= 0 AND "level" < 1e20)),
    FOREIGN KEY ("activity_id") REFERENCES "activity_names" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "committed_activities_time_id" ON "committed_activities" ("time_id");
CREATE UNIQUE INDEX "committed_activities_key" ON "committed_activities" ("activity_id", ifnull("time_id", 0));
CREATE TABLE "committed_blend_inputs" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "activity_id" INTEGER NOT NULL,
    "material_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "quantity" REAL CHECK ("quantity" IS NULL OR (typeof("quantity") = 'real' AND "quantity" >= 0 AND "quantity" < 1e20)),
    FOREIGN KEY ("activity_id") REFERENCES "activity_names" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("material_id") REFERENCES "materials" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "committed_blend_inputs_material_id" ON "committed_blend_inputs" ("material_id");
CREATE INDEX "committed_blend_inputs_time_id" ON "committed_blend_inputs" ("time_id");
CREATE UNIQUE INDEX "committed_blend_inputs_key" ON "committed_blend_inputs" ("activity_id", "material_id", ifnull("time_id", 0));
CREATE TABLE "committed_changeovers" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "from_id" INTEGER NOT NULL,
    "to_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "made" REAL CHECK ("made" IS NULL OR (typeof("made") = 'real' AND "made" >= 0 AND "made" < 1e20 AND "made" = round("made"))),
    FOREIGN KEY ("from_id") REFERENCES "activity_names" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("to_id") REFERENCES "activity_names" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "committed_changeovers_to_id" ON "committed_changeovers" ("to_id");
CREATE INDEX "committed_changeovers_time_id" ON "committed_changeovers" ("time_id");
CREATE UNIQUE INDEX "committed_changeovers_key" ON "committed_changeovers" ("from_id", "to_id", ifnull("time_id", 0));
CREATE TABLE "committed_conversions" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "from_id" INTEGER NOT NULL,
    "to_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "quantity" REAL CHECK ("quantity" IS NULL OR (typeof("quantity") = 'real' AND "quantity" >= 0 AND "quantity" < 1e20)),
    FOREIGN KEY ("from_id") REFERENCES "materials" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("to_id") REFERENCES "materials" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "committed_conversions_to_id" ON "committed_conversions" ("to_id");
CREATE INDEX "committed_conversions_time_id" ON "committed_conversions" ("time_id");
CREATE UNIQUE INDEX "committed_conversions_key" ON "committed_conversions" ("from_id", "to_id", ifnull("time_id", 0));
CREATE TABLE "committed_facilities" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "facility_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "vendored" REAL CHECK ("vendored" IS NULL OR (typeof("vendored") = 'real' AND "vendored" >= 0 AND "vendored" < 1e20)),
    FOREIGN KEY ("facility_id") REFERENCES "facilities" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "committed_facilities_time_id" ON "committed_facilities" ("time_id");
CREATE UNIQUE INDEX "committed_facilities_key" ON "committed_facilities" ("facility_id", ifnull("time_id", 0));
CREATE TABLE "committed_materials" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "material_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "bought" REAL CHECK ("bought" IS NULL OR (typeof("bought") = 'real' AND "bought" >= 0 AND "bought" < 1e20)),
    "sold" REAL CHECK ("sold" IS NULL OR (typeof("sold") = 'real' AND "sold" >= 0 AND "sold" < 1e20)),
    "wasted" REAL CHECK ("wasted" IS NULL OR (typeof("wasted") = 'real' AND "wasted" >= 0 AND "wasted" < 1e20)),
    FOREIGN KEY ("material_id") REFERENCES "materials" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "committed_materials_time_id" ON "committed_materials" ("time_id");
CREATE UNIQUE INDEX "committed_materials_key" ON "committed_materials" ("material_id", ifnull("time_id", 0));
CREATE TABLE "committed_projects" (
    "id" INTEGER NOT NULL PRIMARY KEY,
    "project_id" INTEGER NOT NULL,
    "time_id" INTEGER,
    "starts" REAL CHECK ("starts" IS NULL OR (typeof("starts") = 'real' AND "starts" >= 0 AND "starts" < 1e20 AND "starts" = round("starts"))),
    FOREIGN KEY ("project_id") REFERENCES "projects" ("id") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY ("time_id") REFERENCES "times" ("id") DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX "committed_projects_time_id" ON "committed_projects" ("time_id");
CREATE UNIQUE INDEX "committed_projects_key" ON "committed_projects" ("project_id", ifnull("time_id", 0));
