WITH drugs AS (
    SELECT 'MedicationKnowledge/' || id AS name
    FROM read_ndjson($folder || '/MedicationKnowledge.ndjson',
        columns = {id: 'VARCHAR', code: 'STRUCT(coding STRUCT(code VARCHAR, display VARCHAR)[])'})
    WHERE code.coding[1].display ILIKE '%' || $drug || '%'
), listings AS (
    SELECT subject.reference AS drug,
        [e.valueReference.reference FOR e IN extension IF e.url LIKE '%FormularyReference-extension'][1] AS formulary,
        [e.valueCodeableConcept.coding[1].code FOR e IN extension IF e.url LIKE '%DrugTierID-extension'][1] AS tier,
        [e.valueBoolean FOR e IN extension IF e.url LIKE '%PriorAuthorization-extension'][1] AS prior_auth
    FROM read_ndjson($folder || '/Basic.ndjson', columns = {subject: 'STRUCT(reference VARCHAR)', extension:
        'STRUCT(url VARCHAR, valueBoolean BOOLEAN, valueReference STRUCT(reference VARCHAR), valueCodeableConcept STRUCT(coding STRUCT(code VARCHAR)[]))[]'})
    WHERE subject.reference IN (SELECT name FROM drugs)
)
SELECT formularies.id, tier, prior_auth
FROM listings JOIN read_ndjson($folder || '/InsurancePlan.ndjson', columns = {id: 'VARCHAR'}) AS formularies
    ON formulary = 'InsurancePlan/' || formularies.id
