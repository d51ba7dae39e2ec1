"""River's nearest model to `--model sgd`."""

from river import linear_model, optim


def pace_model(rate=0.02):
    # AdaGrad's `eps` starts its accumulator, which keeps a new weight's first steps small. One cross is the intercept.
    return linear_model.LinearRegression(optim.AdaGrad(rate, eps=10), loss=optim.losses.Absolute(), intercept_lr=0)
