name: variates
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - filelock>=3.13
  - ipykernel>=6.17
  - ipython>=7.34
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=7.4
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - markdown-it-py>=3.0
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - nbclient>=0.10
  - nbformat>=5.10
  - nbgrader>=0.9.6,<0.10
  - numpy>=2.0
  - psutil>=5.9
  - scipy>=1.13
  - tqdm>=4.66
  - pip
  - pip:
      - --editable .
