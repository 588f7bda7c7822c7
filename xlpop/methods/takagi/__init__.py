"""Takagi's analysis of regional population change by logistic curves (ロジスティック曲線による地方人口変動の分析)."""
