import pytest

import dmbp


def test_tune_keeps_what_is_given_and_writes_the_design_that_it_returns(tmp_path):
    tuned = dmbp.tune("array:11:3", max_iter=6, msg_bits=5, target_wer=0.1, out=tmp_path / "design.toml")
    assert (tuned.decoder.settings["max_iter"], tuned.decoder.settings["msg_bits"]) == (6, 5)
    assert dmbp.Decoder.load(tmp_path / "design.toml").settings == tuned.decoder.settings
    code = tuned.result["codes"][0]
    assert code["loss_low_db"] < tuned.loss_db < code["loss_high_db"] < 0.3
    with pytest.raises(ValueError, match="target-wer"):
        dmbp.tune("array:11:3", target_wer="often")


def test_explore_writes_its_report_and_may_find_nothing(tmp_path):
    options = {"grid": ["msg-bits=6", "scale=8,12"], "target_wer": 0.1, "no_floor": True, "reference": "sum-product"}
    found = dmbp.explore("array:7:3", out=tmp_path, max_loss=1, **options)
    assert found.decoder.settings["msg_bits"] == 6 and found.result["recommended"]["verdict"] == "meets"
    assert "layered sum-product" in (tmp_path / "report.html").read_text()
    assert dmbp.explore("array:7:3", out=tmp_path, max_loss=-1, **options).decoder is None
