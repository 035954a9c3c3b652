ALTER TABLE settings ADD COLUMN "steady" TEXT;
ALTER TABLE settings ADD COLUMN "steady_share" REAL CHECK ("steady_share" IS NULL OR (typeof("steady_share") = 'real' AND "steady_share" BETWEEN 0 AND 1));
ALTER TABLE materials ADD COLUMN "closing_min" REAL CHECK ("closing_min" IS NULL OR (typeof("closing_min") = 'real' AND "closing_min" >= 0 AND "closing_min" < 1e20));
