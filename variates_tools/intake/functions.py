"""Find the answers that are functions, by their names."""

from functools import partial

from variates_tools.intake import code
from variates_tools.intake.cells import ELSEWHERE, Cell, Slot


def rejoin_split(cells: list[Cell], notes: list[str]) -> list[Cell]:
    """Put together a function that was cut in two, whose second half cannot run alone."""
    result: list[Cell] = []
    for cell in cells:
        before = result[-1] if result else cell
        if (
            cell.source.lstrip("\n").startswith((" ", "\t"))
            and before is not cell
            and len(before.source) < 10_000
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
        found = [cell for cell in cells if answers.get(cell, set()) & slot.functions]
        spare = [cell for cell in cells if not (cell.slot or answers[cell])]
        # Failing a definition, the exercise is unanswered or answered under another name.
        found = (
            found
            or [cell for cell in spare if cell.claim is slot and cell.kind == "code"]
            or [cell for cell in spare if slot.functions & code.stubs(cell.source).keys()]
        )
        if not found:
            continue
        best = max(reversed(found), key=partial(_likeness, slot))
        if best.claim is not slot and any(cell.marks for cell in cells):
            notes.append(f"the answer for {slot.name} was found in another cell")
        elif sum(cell.claim is slot for cell in found) > 1:
            notes.append(f"cell {slot.name} was duplicated: the last answer counts")
        best.convert(slot, notes)
        if best.slot or _also_answers(best, slot, answers[best]):
            cells.insert(cells.index(best) + 1, Cell("code", ELSEWHERE, slot=slot))
        else:
            best.slot = slot
    return cells


def _likeness(slot: Slot, cell: Cell) -> tuple[bool, bool, bool]:
    """Of several definitions the last counts, unless it is only a scratch cell's."""
    has_def = not slot.functions.isdisjoint(code.DEFINITION.findall(cell.source))
    return cell.kind == "code", cell.claim is slot, has_def


def _also_answers(cell: Cell, slot: Slot, functions: set[str]) -> bool:
    """Is the cell that defines `slot`'s function rightly the cell of another exercise?"""
    other = cell.claim
    if other is None or other is slot or not other.is_answer or other.kind != "code":
        return False
    return not other.functions or not other.functions.isdisjoint(functions)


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
