"""The headers that people use for each role.

Spaces and letter case do not count. A header after a `;` gives way to any before it in the same table.
"""

# These also take a suffix, as in "Part No." and "Work centre name".
ID_HEADERS = {
    "part": "part, item, material, product, article, component, sku, pn, p per n, part type, 부품, 품번, 품목"
    "; parts, job, drawing, 부품명, 품명",
    "plan": "plan, process plan, alternative, alternate, alt, variant, alternative routing, "
    "alternate routing, alt routing, routing alternative, routing version, alternative plan, "
    "공정계획; option",
    "step": "step, op seq, operation seq, operation sequence, op, seq, 순서, 공정순서; operation, oper, 공정",
    "machine": "machine, work centre, work center, work ctr, wc, resource, workstation, station, equipment, "
    "machine type, machine group, 기계, 설비, 기계형, 작업장; machines, 설비명, 기계명",
    "cell": "cell, assigned cell, current cell, 셀; family, part family, group, cluster",
    "department": "department, dept, area, 부서; location, section, zone",
    "route": "route, routing, sequence",
}
ID_SUFFIXES = "no, nr, num, number, id, code, 번호, 코드; name; desc, description"

# These also take a unit, as in "Run time (min)" and "Annual demand".
AMOUNT_HEADERS = {
    "time": "time, times, run time, run times, cycle time, cycle times, processing time, processing times, "
    "process time, operation time, operation times, op time, op times, unit time, machine time, "
    "machining time, standard time, std time, piece time, 가공시간, 시간; duration, run, cycle, ct",
    "total_time": "total time, total operation time, total processing time, total run time",
    "setup": "setup, setups, setup time, setup times, changeover, changeover time, 준비시간",
    "cost": "operation cost, processing cost, op cost; cost, costs, unit cost, 비용",
    "volume": "volume, demand, quantity, qty, production volume, order quantity, order qty, demand quantity, "
    "demand qty, pv, pvi, eau, 수량, 수요, 생산량; vol, forecast, usage, units, pieces, pcs",
    "batch_size": "batch size, lot size, batch quantity, batch qty, lot quantity, lot qty",
    "price": "machine cost, machine price, cost per copy, price per copy; purchase price, purchase cost, "
    "price, unit price, investment, capital cost, fixed cost, 가격",
    "capacity": "capacity, capacities, machine capacity, available time, time available, cam, cam k, 용량, "
    "가용시간; cap",
    "owned": "owned, on hand, num available, number available, qty available, machines available, "
    "copies owned, number owned, qty owned, machines owned, machines on hand, number of machines, "
    "no of machines, 보유대수; available, existing, installed, copies, count, 대수",
    "rate": "rate, machine rate, cost rate, running cost, operating cost, 임률",
    "move_cost": "move cost, moving cost, handling cost, transfer cost, intercell cost, 이동비용",
    "buy_price": "buy in price, bought in price, buy price, supplier price, outsourcing price, 외주단가",
}

PLAIN_HEADERS = {
    "route": "machine sequence, machine seq, machine seq operation, machine route, process route, "
    "process sequence; operations, process, flow, path",
    "pin": "pin, pinned cell, pinned to cell, fixed cell",
    "time_unit": "time unit, time units, time uom; unit, uom",
    "max_per_cell": "max per cell, maximum per cell, max copies per cell",
    "max_total": "max total, maximum total, max in plant",
    "shared": "shared, shared machine, 공용",
    "sent_out": "sent out, sends out, machines sent out",
    "default_move_cost": "default move cost",
    "name": "shop name",
    "cells": "cells, number of cells",
    "max_parts_per_cell": "max parts per cell, max parts",
    "min_parts_per_cell": "min parts per cell, min parts",
    "max_machines_per_cell": "max machines per cell",
    "version": "format version",
    "ignore": "description, desc, name, note, notes, comment, comments, remark, remarks, customer, weight, "
    "rev, revision, date, status, plant, no, nr, row, index, total, totals, sum, grand total, 비고, 합계",
}
