"""Which money results are shown in: nominal, or discounted to present value."""

from typing import NamedTuple

from millplan import Result


class Money(NamedTuple):
    result: Result | None
    chosen: str | None  # by default, the money that was optimised

    @property
    def kind(self) -> str:
        return self.chosen or ("discounted" if self._optimised_discounted else "nominal")

    @property
    def _optimised_discounted(self) -> bool:
        return bool(self.result and self.result.present_value)

    @property
    def worth_is_present_value(self) -> bool:
        return self._optimised_discounted and self.kind == "discounted"

    def scale(self, time: str | None) -> float:
        """What turns a marginal value into the money that is shown."""
        result = self.result
        if (
            result
            and self._optimised_discounted
            and self.kind == "nominal"
            and time in result.times
        ):
            return 1 / result.discount_factors[result.times.index(time)]
        return 1.0

    def words(self, time: str | None) -> str:
        """What must follow a marginal value for it to be understood."""
        result, words = self.result, ""
        if result and result.measure != "profit":
            words += f" in {result.measure}"
        if self._optimised_discounted:
            words += " in present value" if self.worth_is_present_value else f" in {time}'s money"
        if result and result.gap is not None:
            words += ", with whole-number choices fixed"
        return words
