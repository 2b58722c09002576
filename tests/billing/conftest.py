import pytest

from recon.billing.registers import blocks, files, loading, screening


@pytest.fixture
def small_blocks(monkeypatch):
    """So that a few dozen bills cross every kind of boundary."""
    monkeypatch.setattr(files, "BLOCK_BYTES", 700)
    monkeypatch.setattr(files, "SAMPLE_BYTES", 400)
    monkeypatch.setattr(screening, "PIECE_BYTES", 300)
    monkeypatch.setattr(loading, "SMALL_BLOCK_BYTES", 200)
    monkeypatch.setattr(blocks, "SLICE_BYTES", 100)
