FROM python:3-slim
COPY black_hole.py /
CMD ["python3", "-u", "/black_hole.py"]
