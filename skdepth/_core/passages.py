"""Passages that several docstrings share. ``docstrings.py`` says how they get there."""

# Parameters of estimators

n_jobs = """
n_jobs : int, default=None
    The number of threads. None is one, and -1 is all cores.
"""
n_jobs_of_depth = """
n_jobs : int, default=None
    The number of threads; -1 is all cores. None leaves the depth's own setting.
"""
verbose = """
verbose : bool, default=False
    Show a progress bar.
"""
max_work = """
max_work : float, default=1e12
    Raise an error at once if a call would take more steps than this. One core does roughly
    1e9 steps a second, so the default is about a quarter of an hour.
"""
bandwidth = """
quantile : float, default=0.15
    The bandwidth h is this quantile of the distances between pairs of reference
    curves, or of the positive distances if that gives 0.
bandwidth : float, default=None
    A bandwidth to use instead, in the data's units.
"""
max_reference = """
max_reference : int, default=None
    Keep only this many quantiles of the reference at each point, so that the fitted model is
    small. None keeps every reading, and is exact.
"""
study_covariates = """
covariates : array-like of shape (n_curves,) or (n_curves, n_covariates), default=None
    What to adjust for, such as age. A number has a linear effect at each point. Text and pandas'
    categoricals are categories. They are averaged over trials as the curves are.
"""
shuffle_options = """
n_permutations : int, default=999
    How many shuffles are drawn. No p-value is below ``1 / (n_permutations + 1)``. If the study
    has no more distinct shuffles than this, each is taken once.
random_state : int, RandomState or None, default=None
    Seeds the shuffles. Given a seed, the order of the rows has no effect.
alpha : float in (0, 1), default=0.05
    The level of the band. It has no effect on the p-value.
"""
as_frame = """
as_frame : bool, default=False
    Return a pandas object that carries the labels of the points and the channels.
"""

# Notes

notation = r"""
In the formulas, :math:`x` is the curve that is scored, and :math:`R_1, \dots, R_n` are the
reference curves, which were given to ``fit``.
"""
average = r"""
:math:`\operatorname{avg}_t` is the mean over the grid. On an uneven grid, each point is weighted
by the width of the stretch around it.
"""
length = r"""
:math:`\lambda` is the share of the grid that a set of points covers.
"""
indicator = r"""
:math:`I\{\dots\}` is 1 if the statement holds, and 0 otherwise.
"""

# Parameters of methods

X = """
X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
    One curve in each row, such as an array, a DataFrame or an ``FDataGrid``.
"""
X_ragged = """
X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels), or a list
    One curve in each row or item. They may have gaps, unequal lengths or their own times.
"""
y = """
y : array-like of shape (n_curves,)
    The class of each curve.
"""
y_ignored = """
y : None
    Ignored. It is there so that the estimator can be a step of a pipeline.
"""
groups = """
groups : array-like of shape (n_curves,), default=None
    A label for each curve. Give replicates, such as repeated scans of one specimen, the same
    label. They are then left out together when the training curves are scored.
"""
stream_covariates = """
covariates : array-like or DataFrame of shape (n_curves,) or (n_curves, n_covariates), default=None
    Numbers or categories that are known for each curve, such as the temperature or the product.
    A labelled table is aligned with the curves by its index, and may hold further rows.
"""
curves = """
curves : Curves of shape (n_curves, n_points, n_channels)
    Validated curves, as ``read_curves`` returns them.
"""
input_features = """
input_features : array-like of shape (n_points,), default=None
    The names of the input's columns. They are only checked against those seen at ``fit``.
"""
params = """
**params : dict
    Passed on to the estimator's method.
"""
y_optional = """
y : array-like of shape (n_curves,), default=None
    The targets, if the estimator needs them.
"""

# What methods return

fitted = """
self : object
    The fitted estimator.
"""
returns_fitted = """
Returns
-------
{fitted}
"""
set_output = """
Parameters
----------
transform : {"default", "pandas", "polars"}, default=None
    None leaves the setting as it is.

Returns
-------
self : object
    The estimator itself.
"""
columns = """
ndarray of shape (n_curves, n_columns)
    A row for each curve. Most depths have one column; ``get_feature_names_out`` names them.
"""
feature_names = """
ndarray of str, of shape (n_columns,)
    The names.
"""
outlier_scores = """
ndarray of shape (n_curves,)
    The lower, the more abnormal.
"""
outlier_labels = """
ndarray of shape (n_curves,)
    -1 for an outlier, and 1 for any other curve.
"""
predictions = """
ndarray of shape (n_curves,)
    One of ``classes_`` for each curve.
"""
probabilities = """
ndarray of shape (n_curves, n_classes)
    The columns are in the order of ``classes_``, and each row sums to 1.
"""
class_scores = """
ndarray of shape (n_curves, n_classes) or (n_curves,)
    The class with the largest score is the one predicted. With two classes there is one
    number for each curve, which is positive for ``classes_[1]``.
"""

# Fitted attributes

classes_ = """
classes_ : ndarray of shape (n_classes,)
    The class labels, in ascending order.
"""
offset_ = """
offset_ : float
    The threshold. A curve whose ``score_samples`` is lower is an outlier.
"""
table_attributes = """
n_features_in_ : int
    The number of points of the curves seen at ``fit``.
feature_names_in_ : ndarray of shape (n_points,)
    The column names seen at ``fit``. It is set only if they were all strings.
format_version_ : int
    The version of the format in which skdepth saves the fitted model.
"""
input_attributes = """
n_channels_in_ : int
    The number of channels seen at ``fit``.
{table_attributes}
"""
depth_attributes = """
n_samples_fit_ : int
    The number of reference curves.
{input_attributes}
"""

# Displays

sample = """
sample : Sample
    The curves, with their names and axis labels. The ``from_`` methods make it.
"""
flagged = """
scores : ndarray of shape (n_curves,)
    The detector's scores.
outliers : ndarray of bool, of shape (n_curves,)
    The curves that ``predict`` flags.
"""
ax = """
ax : Axes or sequence of Axes, default=None
    Where to draw: one Axes for each panel. None makes a new figure.
"""
channels = """
channels : sequence of str or int, or "all", default=None
    The channels to show, by name or by position. None shows all of up to six. Of more it shows
    the six that matter most, or as many as ``ax`` holds.
"""
channels_attribute = """
channels_ : ndarray of shape (n_panels,)
    The position of the channel in each panel.
"""
returns_display = """
Returns
-------
display : object
    The display, which keeps what was drawn as attributes.
"""
point_styles = """
scatter_kw, outlier_kw : dict, default=None
    Passed to Matplotlib's ``scatter`` for the inliers, and for the outliers.
line_kw : dict, default=None
    Passed to ``plot`` for the boundary.
"""
point_panels = """
{sample}
{flagged}
points : ndarray of shape (n_channels, n_curves, 2)
    The coordinates of the curves in each panel.
boundaries : ndarray of shape (n_channels, n_vertices, 2)
    The boundary in each panel.

Attributes
----------
inlier_points_, outlier_points_, boundary_lines_ : list
    The artists, for each panel.
{channels_attribute}
{legend_attributes}
"""
figure_attributes = """
ax_ : Axes or ndarray of Axes
    The panel, or an array of them if there are several.
figure_ : Figure
    The figure that holds them.
"""
legend_attributes = """
legend_ : Legend
    The legend, above the first panel.
labels_ : list of Annotation
    The names written beside curves.
{figure_attributes}
"""

# Papers

arribas_gil_2014 = """
- Arribas-Gil and Romo (2014), Shape outlier detection and visualization for functional data:
  the outliergram. https://doi.org/10.1093/biostatistics/kxu006
"""
azcorra_2018 = """
- Azcorra et al. (2018), Unsupervised scalable statistical method for identifying influential
  users in online social networks. https://doi.org/10.1038/s41598-018-24874-2
"""
bates_2023 = """
- Bates, Candès, Lei, Romano and Sesia (2023), Testing for outliers with conformal p-values.
  https://doi.org/10.1214/22-AOS2244
"""
cuevas_2006 = """
- Cuevas, Febrero and Fraiman (2006), On the use of the bootstrap for estimating functions
  with functional data.
"""
cuevas_2007 = """
- Cuevas, Febrero and Fraiman (2007), Robust estimation and classification for functional data
  via projection-based depth notions. https://doi.org/10.1007/s00180-007-0053-0
"""
dai_2018_matrix = """
- Dai and Genton (2018), An outlyingness matrix for multivariate functional data
  classification.
"""
dai_2018_msplot = """
- Dai and Genton (2018), Multivariate functional data visualization and outlier detection.
  https://doi.org/10.1080/10618600.2018.1473781
"""
dai_2019 = """
- Dai and Genton (2019), Directional outlyingness for multivariate functional data.
  https://doi.org/10.1016/j.csda.2018.03.017
"""
dai_2020 = """
- Dai, Mrkvička, Sun and Genton (2020), Functional outlier detection and taxonomy by
  sequential transformations. https://doi.org/10.1016/j.csda.2020.106960
"""
dempster_2021 = """
- Dempster, Schmidt and Webb (2021), MiniRocket: a very fast (almost) deterministic transform
  for time series classification. https://doi.org/10.1145/3447548.3467231
"""
dempster_2024 = """
- Dempster, Schmidt and Webb (2024), QUANT: a minimalist interval method for time series
  classification. https://doi.org/10.1007/s10618-024-01036-9
"""
diquigiovanni_2022 = """
- Diquigiovanni, Fontana and Vantini (2022), Conformal prediction bands for multivariate
  functional data. https://doi.org/10.1016/j.jmva.2021.104879
"""
elias_2023 = """
- Elías, Jiménez, Paganoni and Sangalli (2023), Integrated depths for partially observed
  functional data. https://doi.org/10.1080/10618600.2022.2070171
"""
febrero_2008 = """
- Febrero, Galeano and González-Manteiga (2008), Outlier detection in functional data by depth
  measures, with application to identify abnormal NOx levels. https://doi.org/10.1002/env.878
"""
fraiman_2001 = """
- Fraiman and Muniz (2001), Trimmed means for functional data.
  https://doi.org/10.1007/BF02595706
"""
franco_pereira = """
- Franco-Pereira, Lillo and Romo, Measures of extremality and a rank test for functional data.
"""
hardin_2005 = """
- Hardin and Rocke (2005), The distribution of robust distances.
  https://doi.org/10.1198/106186005X77685
"""
harris_2021 = """
- Harris, Tucker, Li and Shand (2021), Elastic depths for detecting shape anomalies in
  functional data. https://doi.org/10.1080/00401706.2020.1811156
"""
huang_2019 = """
- Huang and Sun (2019), A decomposition of total variation depth for understanding functional
  outliers. https://doi.org/10.1080/00401706.2019.1574241
"""
li_2012 = """
- Li, Cuesta-Albertos and Liu (2012), DD-classifier: nonparametric classification procedure
  based on DD-plot.
"""
liu_1990 = """
- Liu (1990), On a notion of data depth based on random simplices.
  https://doi.org/10.1214/aos/1176347507
"""
long_2015 = """
- Long and Huang (2015), A study of functional depths. arXiv:1506.01332.
"""
lopez_pintado_2006 = """
- López-Pintado and Romo (2006), On the concept of depth for functional data. The journal
  version is of 2009: https://doi.org/10.1198/jasa.2009.0108
"""
lopez_pintado_2006_classes = """
- López-Pintado and Romo (2006), Depth-based classification for functional data.
"""
lopez_pintado_2007 = """
- López-Pintado and Jörnsten (2007), Functional analysis via extensions of the band depth.
"""
lopez_pintado_2011 = """
- López-Pintado and Romo (2011), A half-region depth for functional data.
"""
mrkvicka_2020 = """
- Mrkvička, Myllymäki, Jílek and Hahn (2020), A one-way ANOVA test for functional data with
  graphical interpretation. https://doi.org/10.14736/kyb-2020-3-0432
"""
mrkvicka_2021 = """
- Mrkvička, Roskovec and Rost (2021), A nonparametric graphical tests of significance in
  functional GLM. https://arxiv.org/abs/1902.04926
"""
myllymaki_2017 = """
- Myllymäki, Mrkvička, Grabarnik, Seijo and Hahn (2017), Global envelope tests for spatial
  processes. https://doi.org/10.1111/rssb.12172
"""
narisetty_2016 = """
- Narisetty and Nair (2016), Extremal depth for functional data and applications.
  https://doi.org/10.1080/01621459.2015.1110033
"""
rousseeuw_2018 = """
- Rousseeuw, Raymaekers and Hubert (2018), A measure of directional outlyingness with
  applications to image data and video. https://doi.org/10.1080/10618600.2017.1366912
"""
savitzky_1964 = """
- Savitzky and Golay (1964), Smoothing and differentiation of data by simplified least squares
  procedures. https://doi.org/10.1021/ac60214a047
"""
schafer_2023 = """
- Schäfer and Leser (2023), WEASEL 2.0: a random dilated dictionary transform for fast,
  accurate and memory constrained time series classification.
  https://doi.org/10.1007/s10994-023-06395-w
"""
sguera_2014 = """
- Sguera, Galeano and Lillo (2014), Spatial depth-based classification for functional data.
"""
sun_2011 = """
- Sun and Genton (2011), Functional boxplots. https://doi.org/10.1198/jcgs.2011.09224
"""
sun_2012 = """
- Sun and Genton (2012), Adjusted functional boxplots for spatio-temporal data visualization
  and outlier detection.
"""
vardi_2000 = """
- Vardi and Zhang (2000), The multivariate L1-median and associated data depth.
  https://doi.org/10.1073/pnas.97.4.1423
"""
