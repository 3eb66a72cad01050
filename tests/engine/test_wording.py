from engine.wording import in_minutes, on_the_clock


def test_durations():
    assert list(map(in_minutes, (0, 59.6, 154, 610, 3900))) == ["0 s", "1 min", "2 min 34 s", "10 min", "1 h 5 min"]


def test_the_clock_drops_a_part_of_a_second_and_counts_minutes_past_the_hour():
    assert list(map(on_the_clock, (0, 59.9, 725, 3900))) == ["0:00", "0:59", "12:05", "65:00"]
