#!/bin/sh
# Rolls current.plan on by one period. Usage: monthly.sh FOLDER
# FOLDER holds current.plan, which is solved, and in inbox/ the files count.csv, prices.csv and
# demand.csv. If a step fails, it says so and changes nothing.
set -eu
cd "$1"
step="starting"
work=$(mktemp -d rolling.XXXXXX)
finish() {
    status=$?
    rm -r "$work"
    [ "$status" = 0 ] || echo "THE PLAN WAS NOT ROLLED: $step failed (status $status)." >&2
}
trap finish EXIT
trap 'exit 1' HUP INT TERM

step="rolling with the stock count"
millplan roll current.plan "$work/new.plan" --like 12 --actuals inbox/count.csv
step="importing the prices"
millplan import inbox/prices.csv "$work/new.plan" --update
step="importing the demand"
millplan import inbox/demand.csv "$work/new.plan" --update
step="solving"
millplan solve "$work/new.plan" --time-limit 3600
step="reporting"
millplan report "$work/new.plan" "$work/report.html"

# The inbox is filed too, so that a second run cannot roll on with last month's count.
step="filing"
mkdir -p archive
filed=$(mktemp -d "archive/$(date +%Y-%m-%d).XXXXXX")
millplan backup current.plan "$filed/before.plan"
mv inbox/count.csv inbox/prices.csv inbox/demand.csv "$filed"
mv "$work/new.plan" current.plan
mv "$work/report.html" report.html
