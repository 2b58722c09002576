"""Every step of replacing a set of files, and of undoing that, as a point to be killed at."""

import errno
import json
import shutil
from functools import partial

import pytest

from recon.core.errors import ReconError
from recon.system import files
from recon.system.files import turn_in, write_together, write_whole, written_whole
from tests.books import write
from tests.faults.children import Child, kill_at, steps_of
from tests.faults.scenes import contents, verified_head, visible

OLD = {"first": b"old 1", "stale": b"old 2", "last": b"old 3"}
NEW = {"first": b"new 1", "inputs/added": b"new 2", "last": b"new 3"}
REQUESTS = """
docket = "09-0001"
bates_prefix = "TC"
prepared_by = "Controller"
due = 2009-05-15
[[request]]
number = "1"
text = "Why?"
answer = "Costs rose."
"""


def lay_out(folder):
    shutil.rmtree(folder)
    folder.mkdir()
    for name, content in OLD.items():
        (folder / name).write_bytes(content)


def replace(folder):
    write_together({folder / name: content for name, content in NEW.items()}, [folder / "stale"])


def recover(folder):
    with turn_in(folder):
        return contents(folder)


def last_rename(steps):
    return len(steps) - 1 - steps[::-1].index("os.rename")


def cut_short(folder):
    lay_out(folder)
    steps = steps_of(partial(replace, folder))
    lay_out(folder)
    kill_at(partial(replace, folder), last_rename(steps))
    assert set(visible(folder)) == {"first", "inputs/added"}


def test_old_and_new_never_mix_and_the_next_writer_finds_one_or_the_other(tmp_path):
    lay_out(tmp_path)
    work, found = partial(replace, tmp_path), []
    for step in range(len(steps_of(work))):
        lay_out(tmp_path)
        kill_at(work, step)
        left = visible(tmp_path)
        assert left.items() <= OLD.items() or left.items() <= NEW.items()
        assert "first" in left or not left
        assert "last" not in left or left in (OLD, NEW)
        found.append(recover(tmp_path))
    done = NEW | {"inputs": None}
    turn = found.index(done)
    assert turn > 0
    assert found == [OLD] * turn + [done] * (len(found) - turn)


def test_the_undoing_can_be_killed_too(tmp_path):
    killed, folder = tmp_path / "killed", tmp_path / "copy"
    killed.mkdir()
    cut_short(killed)
    steps = steps_of(partial(replace, shutil.copytree(killed, folder)))
    for step in range(steps.index("os.mkdir", steps.index("os.rmdir"))):
        shutil.rmtree(folder)
        kill_at(partial(replace, shutil.copytree(killed, folder)), step)
        assert recover(folder) == OLD, step


def test_the_old_files_come_back_even_if_the_user_has_cleared_up(tmp_path):
    cut_short(tmp_path)
    (tmp_path / "first").unlink()
    shutil.rmtree(tmp_path / "inputs")
    assert recover(tmp_path) == OLD


@pytest.mark.parametrize("plan", ["{", json.dumps({"files": [["../mine", True]], "folders": []})])
def test_a_damaged_list_of_renames_is_not_followed(tmp_path, plan):
    mine = write(tmp_path / "mine", "kept")
    write(tmp_path / "out" / ".recon-1.partial" / "plan.json", plan)
    with pytest.raises(ReconError, match="interrupted, and is damaged"):
        write_whole(tmp_path / "out" / "report", b"new")
    assert mine.read_text() == "kept\n"


def test_a_writer_at_work_is_waited_for_and_not_cleared_away(tmp_path):
    def second_writer():
        files._held.set(())  # A fork remembers its parent's turn; another command would not.
        files.SECONDS_TO_WAIT_FOR_A_FOLDER = 0.1
        with pytest.raises(ReconError, match="Another run of rider-recon is writing"):
            write_whole(tmp_path / "second", b"2")

    with written_whole(tmp_path / "first") as file:
        file.write(b"1")
        assert Child(second_writer).wait() == (None, None)
        write_whole(tmp_path / "nested", b"3")
    assert contents(tmp_path) == {"first": b"1", "nested": b"3"}


def test_a_file_system_without_locks_is_written_to_but_not_cleared(tmp_path, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    anothers = write(tmp_path / ".recon-1.partial" / "new", "in progress")
    assert write_whole(tmp_path / "report", b"new").read_bytes() == b"new"
    assert anothers.exists()


def test_responses_killed_among_their_renames_come_out_the_same_again(book, recon, tmp_path):
    requests, out = write(tmp_path / "set.toml", REQUESTS), tmp_path / "out"
    respond = partial(recon, "respond", requests, "--book", book, "--out", out)
    assert respond().status == 0
    head, whole = verified_head(book), contents(out)
    shutil.rmtree(out)
    steps = steps_of(respond)
    for step in (steps.index("create") + 2, steps.index("os.rename") + 4):
        shutil.rmtree(out)
        kill_at(respond, step)
        assert contents(out)
        assert not [name for name in visible(out) if name.endswith("manifest.json")]
        assert respond().status == 0
        assert (verified_head(book), contents(out)) == (head, whole)
