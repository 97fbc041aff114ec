"""
A vowel chart
=============

Ten vowels, each named at its centre, on the inverted log axes that phoneticians use.
The formants are simulated, around values that are typical of American English.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import osbpplot as op

first = [280, 400, 540, 690, 720, 570, 440, 310, 630, 490]
second = [2290, 1990, 1830, 1700, 1090, 840, 1030, 870, 1250, 1370]
noise = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.4], [0.4, 1]], 600)
vowels = pd.DataFrame(np.c_[first, second].repeat(60, axis=0) * 1.055**noise, columns=["F1", "F2"])
vowels["vowel"] = np.repeat(list("iɪɛæɑɔʊuʌɝ"), 60)  # noqa: RUF001

_, ax = plt.subplots(layout="constrained")
names = {"tag": True, "tag_position": "center", "tag_kws": {"size": 16}}
op.ellipseplot(vowels, x="F2", y="F1", hue="vowel", log_scale=True, show_key=True, ax=ax, **names)
ax.set(xlabel="F2 (Hz), simulated", xlim=(2800, 700), ylabel="F1 (Hz), simulated", ylim=(900, 230))
plt.show()
