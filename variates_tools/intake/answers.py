"""Find the answers: functions by their names, and plots and writing by where they stand."""

from variates_tools.intake import code
from variates_tools.intake.cells import Cell, Slot

ELSEWHERE = "# This answer is in another cell."


def rejoin_split(cells: list[Cell], notes: list[str]) -> list[Cell]:
    """Put together a function that was cut in two, whose second half cannot run alone."""
    result: list[Cell] = []
    for cell in cells:
        before = result[-1] if result else cell
        if (
            cell.source.lstrip("\n").startswith((" ", "\t"))
            and before is not cell
            and before.kind == cell.kind == "code"
            and code.DEFINITION.search(before.source)
            and not before.lines[-1].startswith("    return")
            and code.parse(joined := f"{before.source}\n{cell.source}")
        ):
            before.source = joined
            notes.append("a function split between cells was rejoined")
        else:
            result.append(cell)
    return result


def find_functions(cells: list[Cell], slots: list[Slot], notes: list[str]) -> list[Cell]:
    """Give each exercise the cell that defines its function."""
    slots = [slot for slot in slots if slot.functions]
    wanted = {name for slot in slots for name in slot.functions}
    answers = {cell: _answered(cell) & wanted for cell in cells if not cell.slot}
    answered = set().union(*answers.values())
    cells = [cell for cell in cells if _drop_stubs(cell, answered)]

    for slot in slots:
        claimants = [cell for cell in cells if cell.claim is slot and not cell.slot]
        found = [cell for cell in cells if answers.get(cell, set()) & slot.functions]
        if found:
            best = max(reversed(found), key=lambda cell: (cell.kind == "code", cell.claim is slot))
            if best.claim is not slot and (best.marks or any(cell.marks for cell in cells)):
                notes.append(f"the answer for {slot.name} was found in another cell")
        else:  # Unanswered, or answered under another name.
            found = [cell for cell in claimants if not answers[cell]] or [
                cell
                for cell in cells
                if not (cell.slot or answers[cell])
                and slot.functions & code.stubs(cell.source).keys()
            ]
            if not found:
                continue
            best = found[-1]
        if sum(cell.claim is slot for cell in found) > 1:
            notes.append(f"cell {slot.name} was duplicated: the last answer counts")
        owner = best.claim if best.claim and best.claim is not slot else None
        if best.slot or (owner and (owner.is_graded or owner.functions & answers[best])):
            cells.insert(
                cells.index(best) + 1, Cell("code", ELSEWHERE, slot, best.marks, slot=slot)
            )
            _convert(best, slot, notes)
        else:
            _assign(best, slot, notes)
    return cells


def find_free_answers(cells: list[Cell], slots: list[Slot], notes: list[str]) -> list[Cell]:
    """Give each plot or written question its own cell, or failing that the new cells beside it."""
    free = [slot for slot in slots if slot.is_answer and not slot.functions]
    for slot in free:
        region = _region(cells, slots, slot)
        claimants = [cell for cell in cells if cell.claim is slot and not cell.slot]
        claimants = [cell for cell in claimants if cell in region] or claimants
        written = [cell for cell in claimants if not cell.is_blank(slot)]
        if not written:
            region = _around(cells, claimants[0]) if claimants else region
            region = [cell for cell in region if _is_spare(cell, slot, cells, slots)]
            claimants = claimants or [cell for cell in region if cell.lines == slot.lines][:1]
            if not any(cell.claim for cell in cells) and _shares_region(slot, slots):
                region = [cell for cell in region if cell.kind == slot.kind][:1]
            written = [cell for cell in region if _is_attempt(cell, slot)]
            if written and any(cell.marks for cell in cells):
                notes.append(f"the answer for {slot.name} was found in another cell")
        elif len(written) > 1:
            notes.append(f"the answer for {slot.name} was in several cells")

        if not written:
            if claimants:
                claimants[0].slot = slot
            continue
        spent = [cell for cell in claimants if cell not in written]
        if slot.kind != "code":
            first, *rest = written
            first.source = "\n\n".join(cell.source for cell in written)
            first.pictures = {k: v for cell in written for k, v in cell.pictures.items()}
            _assign(first, slot, notes)
            spent += rest
        elif runnable := [c for c in written if c.kind == "code" or code.parse(c.source)]:
            _assign(runnable[-1], slot, notes)
        else:  # A pasted picture, which a code cell cannot show.
            cells.insert(cells.index(written[0]), Cell("code", ELSEWHERE, slot, slot=slot))
        cells = [cell for cell in cells if cell not in spent]
    return cells


def _answered(cell: Cell) -> set[str]:
    """The functions to which a cell gives a body. Code quoted in a written answer is not one."""
    names = code.defined(cell.source)
    if names and cell.kind != "code":
        is_answer = cell.claim and cell.claim.functions
        if not is_answer and code.parse(cell.source) is None:
            return set()
    return names and names - code.stubs(code.FENCE.sub("", cell.source)).keys()


def _drop_stubs(cell: Cell, answered: set[str]) -> bool:
    """Cut out the stubs that would replace an answer when run. Is the cell still of any use?"""
    stubs = code.stubs(cell.source)
    cut = {number for name in answered & stubs.keys() for number in stubs[name]}
    if cut:
        kept = (line for number, line in enumerate(cell.source.split("\n")) if number not in cut)
        cell.source = "\n".join(kept)
    return not cut or bool(cell.lines)


def _assign(cell: Cell, slot: Slot, notes: list[str]) -> None:
    cell.slot = slot
    _convert(cell, slot, notes)


def _convert(cell: Cell, slot: Slot, notes: list[str]) -> None:
    if cell.kind != slot.kind:
        notes.append(f"the answer for {slot.name} was turned from {cell.kind} into {slot.kind}")
        cell.kind = slot.kind
        if slot.kind == "code":
            cell.source = code.FENCE.sub("", cell.source)


def _region(cells: list[Cell], slots: list[Slot], slot: Slot) -> list[Cell]:
    """The unrecognised cells that follow the nearest of the set's earlier cells."""
    places = {cell.slot: place for place, cell in enumerate(cells)}
    earlier = (places[other] for other in reversed(slots[: slots.index(slot)]) if other in places)
    return _run(cells[next(earlier, -1) + 1 :])


def _around(cells: list[Cell], cell: Cell) -> list[Cell]:
    place = cells.index(cell)
    return _run(cells[:place][::-1])[::-1] + _run(cells[place:])


def _run(cells: list[Cell]) -> list[Cell]:
    return cells[: next((place for place, cell in enumerate(cells) if cell.slot), None)]


def _is_spare(cell: Cell, slot: Slot, cells: list[Cell], slots: list[Slot]) -> bool:
    """Is the cell free to answer `slot`, or is it the answer to another question?"""
    other = cell.claim
    if other is None or other is slot or not other.is_answer:
        return True
    elsewhere = (c for c in _region(cells, slots, other) if c is not cell and c.claim is other)
    return any(c.slot is other for c in cells) or any(elsewhere)


def _shares_region(slot: Slot, slots: list[Slot]) -> bool:
    """Does another answer of the same kind follow, with no statement in between?"""
    following = slots[slots.index(slot) + 1 :]
    return bool(following) and following[0].is_answer and following[0].kind == slot.kind


def _is_attempt(cell: Cell, slot: Slot) -> bool:
    if cell.is_blank(slot):
        return False
    if slot.kind == "code":
        return cell.kind == "code" or "![" in cell.source or "<img" in cell.source
    return cell.kind != "code" or code.is_prose(cell.source)
