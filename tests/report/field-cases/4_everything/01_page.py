# %% [markdown]
# # Every kind of cell
#
# All the values on this page are made up.
#
# ## Inline markup
#
# Releases fell to 92 m<sup>3</sup>/s, CO<sub>2</sub> rose, and the river reached 14 &deg;C.<br>The ~~old~~ new gauge is
# <span style="color: red">upstream</span>. See https://example.org/gauges and [the equations](#Old-and-new-TeX).
#
# <!-- private reminder: recheck this gauge -->
#
# The weir was moved.[^weir] The figures are in **summary**.csv.
#
# <div class="alert alert-warning" onclick="alert(1)">A box, which holds $q_{box}$.</div>
#
# <script>document.title = "a script ran"</script>
#
# - [x] Count the redds
# - [ ] Read the tags
#
# > A quotation.
#
# | Reach | Redds |
# |:--|--:|
# | Upper | 143 |
#
# ```r
# fit <- lm(recruits ~ spawners)
# ```

# %% [markdown]
# ## Old and new TeX
#
# The cohort ages as follows.[^ages]
#
# \begin{align}
# M_{k+1} &= p_k M_k \\
# L_k &= q_k M_k
# \end{align}
#
# Both areas close with the chance $P(A \cap B)$, and $$F_{\rm MSY} = {r \over 2}$$ is the best rate.
#
# [^weir]: It went upstream.
#
# [^ages]: There are three ages.
#
# ## Pictures
#
# ![The weir](weir.jpg) <img alt="The weir, small" width="30" src="weir.jpg">
#
# <iframe src="https://example.org/map"></iframe>

# %%
import altair as alt
import pandas as pd
from IPython.display import HTML, SVG, Image, Javascript, Latex, Markdown, Math, display

counts = pd.DataFrame({"year": [2031, 2032], "fish": [300, 520]})
alt.Chart(counts, title="Trap catch by year").mark_bar().encode(x="year:O", y="fish")

# %%
circle = '<svg xmlns="http://www.w3.org/2000/svg" width="60" height="40"><circle cx="30" cy="20" r="18" fill="teal"/></svg>'
display(SVG(circle), Image("weir.jpg"))

# %%
import matplotlib.pyplot as plt

plt.figure(figsize=(3, 1.5))
plt.plot(counts["year"], counts["fish"])

# %% [markdown]
# ## Computed text

# %%
display(Math(r"R = \alpha S e^{-\beta S}"), Latex(r"The stock needs $S_{\rm min}$ spawners."))
display(Markdown("A **computed** sentence."), HTML("<p>An <i>HTML</i> sentence.</p><img src=weir.jpg onerror=alert(1)>"))

# %%
print("\x1b[31mClosed\x1b[0m in <May>")
print("Reading 10%\rReading 100%")
counts["fish"].rename("Trapped")

# %%
Javascript("alert(1)")

# %% [markdown]
# ## Tables

# %%
pd.DataFrame({"Price": ["$5 to $6", "<b>free</b>"]}, index=["Alder Creek", "Birch Creek"])

# %%
redds = pd.DataFrame({"Reach": ["Middle", "Lower"], "Dewatered": [6, 2]})
redds.style.hide(axis="index").set_caption("Made-up redd counts").highlight_max("Dewatered", color="yellow")

# %%
import statsmodels.formula.api as smf

broods = pd.DataFrame({"spawners": range(1, 22), "recruits": [2 * n + n % 3 for n in range(1, 22)]})
smf.ols("recruits ~ spawners", broods).fit().summary()

# %% [raw]
# A raw cell.
