# For conda users:  conda env create,  conda activate regkit,  regkit start
name: regkit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=1.26
  - scipy>=1.13
  - pandas>=2.2.2
  - matplotlib>=3.8
  - pillow>=10.1
  - ipywidgets>=8.1.5
  - ipykernel>=6.29
  - jupyterlab>=4.3
  - nbformat>=5.10
  - nbclient>=0.10
  - nbconvert>=7.16
  - voila>=0.5.8
  - jinja2>=3.1.4
  - markdown-it-py>=3.0
  - mdit-py-plugins>=0.4
  - pygments>=2.18
  - openpyxl>=3.1.2
  - charset-normalizer>=3.3
  - psutil>=5.9.8
  - tqdm>=4.66
  - filelock>=3.13
  - pip
  - pip:
      - latex2mathml>=3.78
      - --editable .
