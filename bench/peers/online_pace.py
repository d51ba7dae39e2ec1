"""River on the crosses of `--model sgd`, for the comparisons of speed."""

import math

from river import linear_model, optim
from river_model import pace_model
from trip_features import tripcast_crosses

SGD_RATE = 0.002


def fastest_model():
    """Of River's optimisers, plain SGD alone steps in native code."""
    return linear_model.LinearRegression(optim.SGD(SGD_RATE), loss=optim.losses.Absolute(), intercept_lr=0)


class OnlinePace:
    def __init__(self, optimiser="sgd"):
        model = {"sgd": fastest_model, "adagrad": pace_model}[optimiser]()
        self.predict_one, self.learn_one = model.predict_one, model.learn_one

    def start(self, way, rider, seconds_since_1970):
        """The trip's crosses, and the predicted log(seconds / first guess)."""
        day, second = divmod(int(seconds_since_1970), 86_400)
        crosses = dict.fromkeys(tripcast_crosses(way, rider, day, second / 3600), 1.0)
        return crosses, self.predict_one(crosses)

    def end(self, way, crosses, seconds):
        """Learns, and gives the target."""
        target = math.log(seconds) - way.log_guess
        self.learn_one(crosses, target)
        return target
