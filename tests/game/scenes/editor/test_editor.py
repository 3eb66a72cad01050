import pygame

from engine.store.profiles import Profile
from training_protocols import shelf
from training_protocols.library import SHIPPED, load_protocol, own_folder


def open_editor(at_menu, name="Ada"):
    player = at_menu(profile=Profile.open(name))
    player.click("Train")
    player.click("New protocol")
    return player


def test_every_choice_reaches_the_file_which_is_remembered_for_that_player(at_menu, tmp_path):
    player = open_editor(at_menu)
    for words in ("F4", "Asymmetry: against", "F3", "Bipolar: minus", "Cz", "Bands", "Reward"):
        player.click(words)
    player.type("12")
    player.press(pygame.K_RETURN)
    player.see("That is no band.*")
    player.press(pygame.K_BACKSPACE, pygame.K_BACKSPACE)
    player.type("8,5 to 11 Hz")
    player.press(pygame.K_RETURN)
    for setting, by in (("Reward it for", 1), ("Inhibit 1", -2), ("Bands follow", 1), ("Time rewarded", -2)):
        player.step(setting, by)
    player.send(pygame.DROPFILE, file=str(tmp_path / "my film.mp4"))
    for setting, by in (("Rounds", -2), ("Each round", 1), ("Each baseline", -1)):
        player.step(setting, by)
    player.click("Save")

    (path,) = shelf.own_files()
    made = load_protocol(path)
    band, (before, training, _) = made.band, made.stage
    assert (band.at, band.against, band.reference, band.reward) == (["F4"], ["F3"], "Cz", (8.5, 11))
    assert (band.lower, band.inhibit, band.alpha_peak, band.share) == (True, [(22, 30)], True, 0.6)
    assert (training.repeat, training.block[0].seconds, before.block[0].seconds) == (3, 150, 45)
    assert (training.feedback, made.media) == ("cinema", tmp_path / "my film.mp4")
    for name, caption in (("Ada", ".*YOUR OWN"), ("Bo", "TRAINS YOUR MODEL.*")):
        player = at_menu(profile=Profile.open(name))
        player.click("Train")
        player.see(caption)
        player.see(made.title)


def test_the_keys_alone_make_one_and_nothing_is_lost_unasked(at_menu):
    player = open_editor(at_menu)
    editor = player.app.scenes.top
    player.press(pygame.K_RIGHT, pygame.K_RIGHT, pygame.K_RETURN)
    assert editor.menus.focused is editor.map and editor.recipe.at == (editor.map.items[editor.map.index].label,)
    player.press(pygame.K_RETURN)
    player.see("No site is trained.*")
    player.click("Save")
    player.press(pygame.K_ESCAPE)
    player.click("Discard")
    player.see("New protocol")
    assert shelf.own_files() == []


def test_hand_written_protocols_are_listed_and_a_broken_one_says_why(at_menu, tmp_path):
    own_folder().mkdir()
    (own_folder() / "broken.toml").write_text('title = "Oops', encoding="utf-8")
    mine = tmp_path / "mine.toml"
    mine.write_text((SHIPPED / "alpha.toml").read_text("utf-8").replace('"Alpha"', '"By hand"'), encoding="utf-8")
    player = at_menu(profile=Profile.open("Ada"))
    player.click("Train")
    player.click("broken.toml")
    player.see(".*not valid TOML.*")
    player.click("Add a file")
    player.click("Type a path")
    player.type(str(tmp_path))
    player.press(pygame.K_RETURN)
    player.click("mine.toml")
    player.click("Make my own")
    player.click("Save")
    player.see("Edit")
    assert [load_protocol(path).title for path in shelf.own_files() if path.stem != "broken"] == [
        "Alpha at O1, O2",
        "By hand",
    ]
    for words in ("Edit", "Oz", "Save"):
        player.click(words)
    assert [path.stem for path in shelf.own_files()] == ["alpha-at-o1-o2-oz", "broken", "mine"]
    player.click("Remove")
    player.click("Remove")
    player.click("By hand")
    player.see("Signal check")
    assert shelf.own_files() == [own_folder() / "broken.toml", mine]
