ALTER TABLE material_times ADD COLUMN "inv_loss" REAL CHECK ("inv_loss" IS NULL OR (typeof("inv_loss") = 'real' AND "inv_loss" BETWEEN 0 AND 1));
