from dataclasses import replace

from engine.store.profiles import Profile
from training_protocols import shelf
from training_protocols.library import load_protocol
from training_protocols.recipe import Recipe


def test_a_protocol_that_was_moved_to_another_site_starts_a_chart_of_its_own(at_menu, cli, sim, lab):
    recipe, path = Recipe.of(load_protocol(lab / "rhythm.toml")), None
    for site in ("O1", "O1", "O2"):
        path = shelf.save(replace(recipe, at=(site,), rounds=1).protocol(), path)
        cli("session", path, *sim, "--profile", "Ada")
    player = at_menu(profile=Profile.open("Ada"))
    player.click("Progress")
    player.see("8 to 12 Hz at O2")
    player.see(".*One session cannot show a trend.")
    player.click("→")
    player.see("8 to 12 Hz at O1")
    player.see(".*You began at.*")
    player.see("Begin Rhythm")
