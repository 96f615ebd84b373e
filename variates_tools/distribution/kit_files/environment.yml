name: variates
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipykernel>=6.17
  - ipython>=7.34
  - ipywidgets>=8.1
  - jupyter_client>=7.4
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - scipy>=1.13
  - pip
  - pip:
      - .
