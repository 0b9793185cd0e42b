from haulplan.monitoring.pinned_start import pinned_start
from tests.helpers import settings_with


def test_a_start_on_another_day_draws_a_warning():
    def warnings(**deliveries):
        return pinned_start(settings_with(planning_date="2027-03-01", deliveries=deliveries))

    assert warnings() == warnings(start="2027-03-01T06:00") == []
    assert "not for 2027-03-01" in warnings(start="2027-02-01T06:00")[0]
