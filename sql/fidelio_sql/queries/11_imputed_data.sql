-- Which of the data are imputed rather than observed, by what rule, and for whom?
SELECT item, rule, count(DISTINCT region) AS regions, string_agg(region, ', ' ORDER BY region) AS codes
FROM accounts.provenance
WHERE status = 'imputed'
GROUP BY item, rule
ORDER BY item, regions DESC;
