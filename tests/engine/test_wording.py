from engine.wording import in_minutes, on_the_clock, plural


def test_a_count_chooses_its_sentence_and_braces_in_a_name_stay_as_they_are():
    sentences = [
        plural(count, "{name} has {count} try.", "{name} has {count} tries.", name="{x}") for count in range(3)
    ]
    assert sentences == ["{x} has 0 tries.", "{x} has 1 try.", "{x} has 2 tries."]


def test_durations():
    assert list(map(in_minutes, (0, 59.6, 154, 610, 3900))) == ["0 s", "1 min", "2 min 34 s", "10 min", "1 h 5 min"]


def test_the_clock_drops_a_part_of_a_second_and_counts_minutes_past_the_hour():
    assert list(map(on_the_clock, (0, 59.9, 725, 3900))) == ["0:00", "0:59", "12:05", "65:00"]
