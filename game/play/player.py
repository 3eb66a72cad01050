"""One wearer: their headset, their profile, what learns to read them, and their progress."""

from collections.abc import Hashable

from engine.store.profiles import GuestProfile, Profile
from game.acquisition import Acquisition
from game.play.learner import Learner
from game.play.progress import Progress


class Player:
    """Whoever wears one headset. Until they sign in they are a guest, whose profile lasts until the program ends."""

    def __init__(self, acquisition: Acquisition, profile: Profile | None = None) -> None:
        self.acquisition = acquisition
        self._guest = GuestProfile()
        self._stored = profile
        self._learners: dict[str, Learner] = {}

    @property
    def profile(self) -> Profile | GuestProfile:
        return self._stored or self._guest

    @property
    def stored_profile(self) -> Profile | None:
        """The profile if it is on disk, where it can hold sessions and models. A guest's is not."""
        return self._stored

    @property
    def learner(self) -> Learner:
        """That of whoever is signed in. Each person's is kept, for when they sign in again."""
        code = self.profile.code
        if code not in self._learners:
            self._learners[code] = Learner(self.acquisition, self._stored)
        return self._learners[code]

    @property
    def progress(self) -> Progress:
        """On the present kind of source, so that no simulated score passes for a person's."""
        return Progress(self.profile, self.acquisition.origin)

    @property
    def identity(self) -> Hashable:
        """Equal for as long as the same person wears the same headset."""
        spec = self.acquisition.spec
        return self.profile.code, spec.text, spec.hints.channels, tuple(spec.options.items())

    def sign_in(self, profile: Profile | None) -> None:
        """Go on as this profile's owner, or with None as the guest."""
        self._stored = profile

    def sign_in_as_new(self, profile: Profile) -> None:
        """Go on under a profile that has just been made. A guest takes along all that they have earned and taught."""
        if self._stored is None:
            self._guest.move_into(profile)
            model = self.learner.learnt_model
            if model:
                profile.offer_model(model, self.acquisition.origin)
            del self._learners[self._guest.code]
        self.sign_in(profile)
