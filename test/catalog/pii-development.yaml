# These columns are model-labelled: a language model wrote them and chose the labels.
# All values are invented; none describes a real person.
- table: USR02
  style: sap
  columns:
    - { name: MANDT, type: text, values: ["100", "200", "200", "200", "100", "200"] }
    - { name: BCODE, type: text, label: credential, values: ["E98DF231755574D8", "340AFDDF75F57592", "3D913E97A82AD974", "76E5041081873DE8", "E98DB8C5771C4EF1", "8BD2304E6CE2086B"] }
    - { name: PASSCODE, type: binary, label: credential, values: ["B0F7DB821816A2B084DA8735076ABF0485CFEC14", "CD1059CC81F3FB59B46DA00C1ABA1BA82F92533E", "F4F8435CFBF5623E4E8725A4626689FF79E6B621", "9C891BBE2AF27226F92B7DD6B1F7FA5189512696", "932B52A31019D86C1877AFD5F0BFEFB85A66EA10", "343C374B8B65C8D1F58F220DF7EE9E70E3E21345"] }
    - { name: PWDSALTEDHASH, type: text, label: credential, values: ["{x-issha, 1024}QveWcsYsxlPHcUvtO+aBMGT7nQxP4D3jgOuTVKsqi3k=", "{x-issha, 1024}Uoz6q7ey5OTZ4LZsxQa/DiCWUN4kmN54TxCJKjs0wA4=", "{x-issha, 1024}zcYNHOjhTvoQ8QGpzDRklAI4szBqbHgCitGOnjdTvA8=", "{x-issha, 1024}4BuHeaRoObuzgyo49a+AllgnK5kTjhv5BldALRXVD5w=", "{x-issha, 1024}3GZ4+mKOTdgACXTbvmjJNSaJJ2hHfczBD3U7u/FPxe0=", "{x-issha, 1024}ltESUpErU3SyZOQN8OYhdjIJmUsLq9uV6psgG7R42jM="] }
    - { name: USTYP, type: text, values: ["A", "B", "S", "S", "A", "B"] }
    - { name: UFLAG, type: integer, values: ["128", "64", "64", "64", "64", "0"] }
    - { name: TRDAT, type: text, values: ["20160515", "20150810", "20230101", "20150913", "20230203", "20230321"] }
    - { name: PWDCHGDATE, type: text, values: ["20221128", "20240124", "20181212", "20230225", "20231209", "20171204"] }
    - { name: CODVN, type: text, values: ["I", "I", "G", "G", "I", "G"] }
- table: MARA
  style: sap
  columns:
    - { name: MATNR, type: text, values: ["000000000000411902", "000000000000168069", "000000000000179299", "000000000000198650", "000000000000330815", "000000000000306668"] }
    - { name: MTART, type: text, values: ["HAWA", "FERT", "ROH", "FERT", "FERT", "HALB"] }
    - { name: MATKL, type: text, values: ["00204", "00606", "00706", "00101", "00502", "00606"] }
    - { name: MEINS, type: text, values: ["ST", "KG", "L", "ST", "KG", "ST"] }
    - { name: BRGEW, type: decimal, values: ["28.847", "5.893", "25.282", "9.697", "0.689", "63.166"] }
    - { name: NTGEW, type: decimal, values: ["20.563", "22.550", "12.012", "27.689", "62.028", "18.769"] }
    - { name: EAN11, type: text, values: ["4090251532746", "4012055590944", "4026629604685", "4038459363502", "4003941426096", "4041184868419"] }
    - { name: MFRPN, type: text, values: ["PT-4141-P", "PE-4137-P", "PN-4134-T", "ZE-4749-H", "WX-7841-J", "AG-0830-E"] }
    - { name: LAEDA, type: text, values: ["20211017", "20220814", "20161002", "20151224", "20200314", "20211103"] }
- table: ZMM_ARTIKEL
  style: sap
  columns:
    - { name: MATNR, type: text, values: ["000000000000712847", "000000000000741613", "000000000000630565", "000000000000211748", "000000000000977211", "000000000000331635"] }
    - { name: WERKS, type: text, values: ["4010", "1000", "4010", "1100", "2300", "1100"] }
    - { name: MAKTX, type: text, values: ["Sechskantschraube M8x40", "Bürostuhl Clara", "Pumpe P-200", "Dichtring 32mm", "Regal Anton Eiche", "Telefonkabel 5m"] }
    - { name: ZZNAME, type: text, values: ["Clara", "Anton", "Hydromax", "Vario", "Nordlicht", "Basic Line"] }
    - { name: LGORT, type: text, values: ["0088", "0001", "0002", "0002", "0001", "0002"] }
    - { name: LGPBE, type: text, values: ["04-09-01", "02-07-09", "03-08-08", "04-04-07", "05-04-05", "09-09-07"] }
    - { name: STPRS, type: decimal, values: ["1441.12", "4284.03", "324.81", "18.84", "50.02", "259.54"] }
    - { name: PRCTR, type: text, values: ["0000015902", "0000078814", "0000037309", "0000067745", "0000023189", "0000034507"] }
    - { name: STAWN, type: text, values: ["40169300", "73181588", "84137021", "73181588", "94013900", "84137021"] }
- table: PA0008
  style: sap
  columns:
    - { name: PERNR, type: text, values: ["00084151", "00063357", "00057002", "00078922", "00033641", "00086328"] }
    - { name: SUBTY, type: text, values: ["0", "0", "0", "0", "0", "0"] }
    - { name: BEGDA, type: text, values: ["20220518", "20180328", "20240916", "20240603", "20230423", "20180326"] }
    - { name: TRFAR, type: text, values: ["02", "01", "01", "02", "02", "02"] }
    - { name: TRFGB, type: text, values: ["10", "01", "03", "01", "03", "10"] }
    - { name: BSGRD, type: decimal, values: ["100.00", "80.00", "80.00", "50.00", "80.00", "50.00"] }
    - { name: LGA01, type: text, values: ["MA10", "M110", "M120", "M110", "M110", "MA10"] }
    - { name: BET01, type: decimal, label: pay, values: ["5134.50", "6491.50", "7672.50", "5856.00", "5056.00", "6874.00"] }
    - { name: BET02, type: decimal, label: pay, values: ["5550.00", "3300.00", "5950.00", "4050.00", "5050.00", "3650.00"] }
    - { name: ANSAL, type: decimal, label: pay, values: ["82300.00", "142800.00", "56600.00", "63400.00", "116400.00", "49600.00"] }
    - { name: WAERS, type: text, values: ["EUR", "EUR", "EUR", "EUR", "EUR", "EUR"] }
- table: KNA1
  style: sap
  columns:
    - { name: KUNNR, type: text, values: ["0000142580", "0000159430", "0000147210", "0000192116", "0000124533", "0000112542"] }
    - { name: LAND1, type: text, values: ["DE", "DE", "DE", "DE", "DE", "DE"] }
    - { name: NAME1, type: text, label: name, values: ["Schäfer GmbH", "Matthias Tiedemann", "Dirk Nowak", "Brandstetter Elektrotechnik", "Torsten Lindner", "Emre Yildirim"] }
    - { name: ORT01, type: text, label: address, values: ["Kiel", "Köln", "Bremen", "Leipzig", "Augsburg", "Mannheim"] }
    - { name: PSTLZ, type: text, label: postal_code, values: ["24106", "50823", "28215", "04229", "86199", "68199"] }
    - { name: REGIO, type: text, label: address, values: ["01", "05", "04", "14", "09", "08"] }
    - { name: STRAS, type: text, label: address, values: ["An der Ziegelei 11", "Am Mühlbach 69", "Hauptstr. 76", "Lindenstraße 91", "Hauptstr. 43", "Birkenweg 51"] }
    - { name: TELF1, type: text, label: phone, values: ["+49 221 672467", "0341/3879546", "+49 221 221037", "0341/8619943", "0621 930872", "0341/8148731"] }
    - { name: ADRNR, type: text, values: ["0000091192", "0000046887", "0000097354", "0000069516", "0000005571", "0000005147"] }
    - { name: KTOKD, type: text, values: ["CPD", "Z001", "0001", "Z001", "CPD", "0001"] }
    - { name: ERDAT, type: text, values: ["20170503", "20150208", "20240826", "20241004", "20201025", "20190530"] }
    - { name: LOEVM, type: text, values: ["", "", "", "X", "X", "X"] }
- table: ADRC
  style: sap
  columns:
    - { name: ADDRNUMBER, type: text, values: ["0000012165", "0000053699", "0000004271", "0000063358", "0000087327", "0000012529"] }
    - { name: DATE_FROM, type: text, values: ["00010101", "00010101", "00010101", "00010101", "00010101", "00010101"] }
    - { name: NAME1, type: text, label: name, values: ["Reinecke GmbH", "Matthias Oberhauser", "Jürgen Tiedemann", "Köhler & Söhne KG", "Annika Yildirim", "Dirk Eckhardt"] }
    - { name: NAME_CO, type: text, label: name, values: ["Svenja Eckhardt", "Leonie Vogt", "Lukas Schäfer", "Renate Köhler", "Birgit Köhler", "Lukas Eckhardt"] }
    - { name: CITY1, type: text, label: address, values: ["Mannheim", "Kassel", "Kiel", "Augsburg", "Leipzig", "Bremen"] }
    - { name: CITY2, type: text, label: address, values: ["Neckarau", "Wehlheiden", "Wik", "Göggingen", "Plagwitz", "Findorff"] }
    - { name: POST_CODE1, type: text, label: postal_code, values: ["68199", "34121", "24106", "86199", "04229", "28215"] }
    - { name: STREET, type: text, label: address, values: ["Marktplatz", "Am Mühlbach", "Lindenstraße", "Am Mühlbach", "Hauptstr.", "Goethestr."] }
    - { name: HOUSE_NUM1, type: text, label: address, values: ["117", "121a", "46", "64", "104", "59"] }
    - { name: TEL_NUMBER, type: text, label: phone, values: ["+49 221 797921", "0341/4413490", "0341/7340577", "+49 221 523258", "0171 1099412", "0171 1915439"] }
    - { name: COUNTRY, type: text, values: ["DE", "DE", "DE", "DE", "DE", "DE"] }
    - { name: TIME_ZONE, type: text, values: ["CET", "CET", "CET", "CET", "CET", "CET"] }
- table: ZSD_WEBORDER
  style: sap
  columns:
    - { name: ZORDID, type: text, values: ["WO30791220", "WO40903687", "WO67497358", "WO83976417", "WO60301302", "WO36076299"] }
    - { name: ZZKDNAME, type: text, label: name, values: ["Matthias Köhler", "Birgit Vogt", "Heike Lindner", "Katarzyna Pfeiffer", "Lukas Tiedemann", "Jürgen Großmann"] }
    - { name: ZZMAIL, type: text, label: email, values: ["mkoehler@example.com", "bvogt@example.com", "hlindner@example.net", "katarzyna.pfeiffer@example.net", "lukas14@example.net", "jgrossmann@example.org"] }
    - { name: ZZMOBIL, type: text, label: phone, values: ["+49 221 754799", "0171 6288215", "0341/9948122", "0621 810736", "0621 846392", "0341/5510637"] }
    - { name: CCINS, type: text, values: ["VISA", "MC", "MC", "MC", "MC", "MC"] }
    - { name: CCNUM, type: text, label: payment_card, values: ["5345639691203481", "4054024857060534", "5347550046065749", "5332057828455822", "4928623249266255", "5369663741685217"] }
    - { name: ZZCLIENTIP, type: text, label: ip_address, values: ["192.0.2.180", "198.51.100.10", "203.0.113.231", "192.0.2.67", "203.0.113.46", "192.0.2.58"] }
    - { name: ZZBEMERK, type: text, label: free_text, values: ["Ware bitte bei Matthias Köhler, Marktplatz 85 abgeben", "Birgit Vogt ist umgezogen, neu: Am Mühlbach 95", "Nur mobil erreichbar: 0621 351365", "Reklamation geprüft, kein Mangel", "Rückruf an Lukas Tiedemann unter +49 221 166613", "Gutschrift an juergen.grossmann@example.com senden"] }
    - { name: WERKS, type: text, values: ["2300", "1000", "1000", "1000", "1000", "1100"] }
    - { name: ZZMAIL_KZ, type: text, values: ["", "", "X", "", "X", ""] }
    - { name: NETWR, type: decimal, values: ["47.00", "647.63", "2508.28", "864.77", "334.82", "1620.98"] }
- table: MTL_SYSTEM_ITEMS_B
  style: oracle
  columns:
    - { name: INVENTORY_ITEM_ID, type: integer, values: ["682183", "646660", "861062", "162604", "990047", "679997"] }
    - { name: ORGANIZATION_ID, type: integer, values: ["204", "209", "207", "207", "204", "204"] }
    - { name: SEGMENT1, type: text, values: ["TM73503", "SL03246", "TL15862", "RA75667", "NB12731", "XZ44799"] }
    - { name: DESCRIPTION, type: text, values: ["Sentinel Desktop Tower", "Victoria Desk Lamp", "Hex Bolt 3/8 in", "Address Labels 30-up", "Conference Phone", "Toner Black"] }
    - { name: PRIMARY_UOM_CODE, type: text, values: ["BX", "BX", "Ea", "Ea", "CS", "BX"] }
    - { name: LIST_PRICE_PER_UNIT, type: decimal, values: ["15.23", "417.49", "9846.77", "1575.50", "196.84", "420.37"] }
    - { name: UNIT_WEIGHT, type: decimal, values: ["25.402", "76.341", "75.241", "11.345", "81.920", "27.834"] }
    - { name: BUYER_ID, type: integer, values: ["223393", "447892", "278283", "704685", "365107", "486039"] }
    - { name: PURCHASING_ITEM_FLAG, type: text, values: ["Y", "N", "N", "Y", "N", "Y"] }
- table: AP_SUPPLIERS
  style: oracle
  columns:
    - { name: VENDOR_ID, type: integer, values: ["185371", "283219", "394959", "643766", "158644", "295355"] }
    - { name: VENDOR_NAME, type: text, label: name, values: ["Brannigan Supply Inc", "Neil Delgado", "Gregory Raman", "Baptiste & Sons", "Noreen O'Dwyer", "Omar Whitcomb"] }
    - { name: SEGMENT1, type: text, values: ["35430", "72201", "78456", "79674", "40631", "16506"] }
    - { name: NUM_1099, type: text, label: national_id, values: ["547-67-1497", "431-89-8410", "305-29-0325", "402-57-4423", "386-19-1699", "271-89-0283"] }
    - { name: VENDOR_TYPE_LOOKUP_CODE, type: text, values: ["CONTRACTOR", "CONTRACTOR", "CONTRACTOR", "VENDOR", "CONTRACTOR", "CONTRACTOR"] }
    - { name: PAY_GROUP_LOOKUP_CODE, type: text, values: ["EFT", "WEEKLY", "WEEKLY", "EFT", "STANDARD", "STANDARD"] }
    - { name: PAYMENT_PRIORITY, type: integer, values: ["20", "21", "39", "37", "2", "25"] }
    - { name: INVOICE_AMOUNT_LIMIT, type: decimal, values: ["269800.00", "127000.00", "248000.00", "167000.00", "82400.00", "426100.00"] }
    - { name: ENABLED_FLAG, type: text, values: ["N", "Y", "Y", "N", "Y", "Y"] }
- table: IBY_CREDITCARD
  style: oracle
  columns:
    - { name: INSTRID, type: integer, values: ["249793", "669080", "213516", "507869", "224130", "875308"] }
    - { name: CARD_OWNER_ID, type: integer, values: ["157145", "465044", "829365", "731517", "505267", "610335"] }
    - { name: CCNUMBER, type: text, label: payment_card, values: ["5142993465061137", "5351805438016376", "5303296713241492", "5383018548120664", "4795819261979722", "4396837349105311"] }
    - { name: CHNAME, type: text, label: name, values: ["NOREEN HADDAD", "KEISHA HOLLIS", "NEIL WHITCOMB", "HANNAH DELGADO", "ANDRE KOWALCZYK", "PRIYA LINDGREN"] }
    - { name: ADDRESSID, type: integer, values: ["552109", "133431", "394442", "177336", "222668", "263704"] }
    - { name: CARD_ISSUER_CODE, type: text, values: ["VISA", "MASTERCARD", "MASTERCARD", "VISA", "MASTERCARD", "VISA"] }
    - { name: PURCHASECARD_FLAG, type: text, values: ["Y", "Y", "Y", "Y", "Y", "N"] }
    - { name: CREATION_DATE, type: date, values: ["2024-01-01 05:55:31", "2023-11-30 20:26:55", "2023-06-30 03:40:29", "2023-02-21 04:16:01", "2022-07-11 14:36:12", "2022-08-16 06:13:58"] }
- table: PER_ALL_PEOPLE_F
  style: oracle
  columns:
    - { name: PERSON_ID, type: integer, values: ["552811", "781044", "307825", "533511", "576900", "821501"] }
    - { name: EFFECTIVE_START_DATE, type: date, values: ["2021-04-28", "2019-05-25", "2019-08-11", "2023-06-18", "2018-08-30", "2016-07-17"] }
    - { name: EMPLOYEE_NUMBER, type: text, values: ["54329", "93167", "79695", "45279", "76743", "35594"] }
    - { name: LAST_NAME, type: text, label: name, values: ["Pruitt", "O'Dwyer", "Whitcomb", "Lindgren", "McAllister", "Delgado"] }
    - { name: FIRST_NAME, type: text, label: name, values: ["Curtis", "Gregory", "Omar", "Walter", "Linh", "Hannah"] }
    - { name: KNOWN_AS, type: text, label: name, values: ["Curtis", "Gregory", "Omar", "Walter", "Linh", "Hannah"] }
    - { name: FULL_NAME, type: text, label: name, values: ["Pruitt, Curtis", "O'Dwyer, Gregory", "Whitcomb, Omar", "Lindgren, Walter", "McAllister, Linh", "Delgado, Hannah"] }
    - { name: DATE_OF_BIRTH, type: date, label: birth_date, values: ["1965-02-16", "1975-06-03", "1992-09-09", "2000-11-01", "1991-07-27", "1998-10-02"] }
    - { name: SEX, type: text, label: gender, values: ["F", "M", "F", "M", "M", "F"] }
    - { name: MARITAL_STATUS, type: text, label: marital_status, values: ["M", "D", "W", "S", "W", "D"] }
    - { name: NATIONAL_IDENTIFIER, type: text, label: national_id, values: ["561-68-3957", "338-88-3677", "132-99-3663", "657-29-7605", "308-36-4428", "607-50-0852"] }
    - { name: EMAIL_ADDRESS, type: text, label: email, values: ["curtis57@example.net", "godwyer@example.org", "omar46@example.com", "walter.lindgren@example.org", "lmcallister@example.com", "hdelgado@example.net"] }
    - { name: PER_INFORMATION1, type: text, label: special_category, values: ["6", "4", "2", "4", "1", "3"] }
    - { name: BUSINESS_GROUP_ID, type: integer, values: ["81", "81", "202", "81", "202", "202"] }
- table: PER_PAY_PROPOSALS
  style: oracle
  columns:
    - { name: PAY_PROPOSAL_ID, type: integer, values: ["611727", "506107", "741567", "368966", "695360", "352888"] }
    - { name: ASSIGNMENT_ID, type: integer, values: ["450850", "189552", "839958", "807476", "471198", "706673"] }
    - { name: CHANGE_DATE, type: date, values: ["2017-06-20", "2015-11-22", "2020-06-25", "2015-05-31", "2019-05-27", "2016-01-25"] }
    - { name: PROPOSED_SALARY_N, type: decimal, label: pay, values: ["119700.00", "99600.00", "92300.00", "38000.00", "126200.00", "48700.00"] }
    - { name: PROPOSAL_REASON, type: text, values: ["MERIT", "NEWH", "PROM", "PROM", "NEWH", "MERIT"] }
    - { name: APPROVED, type: text, values: ["N", "N", "Y", "N", "Y", "Y"] }
    - { name: NEXT_SAL_REVIEW_DATE, type: date, values: ["2015-06-13", "2021-09-09", "2024-03-04", "2020-02-16", "2023-02-15", "2018-03-01"] }
    - { name: ATTRIBUTE3, type: decimal, label: pay, values: ["2700.00", "1800.00", "1250.00", "4700.00", "1250.00", "5200.00"] }
- table: MTL_MATERIAL_TRANSACTIONS
  style: oracle
  columns:
    - { name: TRANSACTION_ID, type: integer, values: ["300000379552658", "300000137642349", "300000148964620", "300000159679781", "300000127849087", "300000547251251"] }
    - { name: INVENTORY_ITEM_ID, type: integer, values: ["635976", "165960", "247091", "534544", "442342", "534194"] }
    - { name: SUBINVENTORY_CODE, type: text, values: ["RIP", "Staging", "FGI", "Stores", "Stores", "Staging"] }
    - { name: LOCATOR_ID, type: integer, values: ["575346", "624603", "508121", "839710", "831858", "930178"] }
    - { name: TRANSACTION_QUANTITY, type: decimal, values: ["7.911", "78.935", "7.520", "89.223", "27.418", "42.377"] }
    - { name: ACTUAL_COST, type: decimal, values: ["19.63", "6171.19", "197.90", "49.23", "653.62", "807.57"] }
    - { name: DISTRIBUTION_ACCOUNT_ID, type: integer, values: ["213849", "311833", "131636", "908493", "618567", "615361"] }
    - { name: WAYBILL_AIRBILL, type: text, values: ["734047612275", "706039641248", "775635761417", "766175256183", "718228176056", "741520863914"] }
    - { name: TRANSACTION_DATE, type: date, values: ["2023-04-20 17:37:07", "2023-05-01 01:26:27", "2024-12-27 14:14:54", "2023-02-28 03:48:32", "2022-03-16 08:04:59", "2024-11-28 19:45:38"] }
- table: IBY_EXT_BANK_ACCOUNTS
  style: oracle
  columns:
    - { name: EXT_BANK_ACCOUNT_ID, type: integer, values: ["920018", "769776", "755321", "913921", "262604", "991201"] }
    - { name: BANK_ID, type: integer, values: ["860695", "269642", "376721", "637454", "589011", "313688"] }
    - { name: BRANCH_ID, type: integer, values: ["942006", "668095", "928704", "226366", "913537", "738667"] }
    - { name: BANK_ACCOUNT_NUM, type: text, label: bank_account, values: ["4778786134", "9203630466", "4865855455", "4269852676", "6286177101", "7100544471"] }
    - { name: IBAN, type: text, label: bank_account, values: ["DE17670505050199861697", "DE26670505050183474064", "DE78370400440501970358", "DE84500105170375688025", "DE40670505050515456118", "DE15670505050447412717"] }
    - { name: BANK_ACCOUNT_NAME, type: text, label: name, values: ["Noreen Brannigan", "Judith Pruitt", "Devon Mercer", "Curtis Yamada", "Priya McAllister", "Hannah Whitcomb"] }
    - { name: BANK_ACCOUNT_TYPE, type: text, values: ["SAVINGS", "SAVINGS", "SAVINGS", "CHECKING", "CHECKING", "CHECKING"] }
    - { name: CURRENCY_CODE, type: text, values: ["EUR", "EUR", "EUR", "EUR", "EUR", "EUR"] }
- table: GL_BAL
  style: bank
  columns:
    - { name: gl_acct_no, type: text, values: ["1773-197-00", "1712-085-00", "1571-052-00", "1917-494-00", "1280-472-00", "1386-089-00"] }
    - { name: acct_nm, type: text, values: ["CASH IN VAULT", "SALARIES EXPENSE", "INTEREST INCOME", "CARD FEES", "DUE FROM BANKS", "LOAN LOSS RESERVE"] }
    - { name: cc_no, type: text, values: ["78484", "90750", "86859", "42872", "51860", "85914"] }
    - { name: dr_amt, type: decimal, values: ["15800.00", "356400.00", "141700.00", "12800.00", "379900.00", "307900.00"] }
    - { name: cr_amt, type: decimal, values: ["214300.00", "158800.00", "240300.00", "22700.00", "366500.00", "179700.00"] }
    - { name: ccy_cd, type: text, values: ["USD", "EUR", "EUR", "EUR", "EUR", "USD"] }
    - { name: prd, type: integer, values: ["202403", "202402", "202402", "202403", "202401", "202401"] }
    - { name: src_sys, type: text, values: ["DDA", "CRD", "CRD", "CRD", "DDA", "LNS"] }
- table: sepa_credit_transfer
  style: bank
  columns:
    - { name: msg_id, type: text, values: ["SCT702715762693", "SCT894307236303", "SCT920006028701", "SCT205983252273", "SCT969331783339", "SCT763933044982"] }
    - { name: dbtr_nm, type: text, label: name, values: ["Oberhauser & Söhne KG", "Birgit Vogt", "Katarzyna Schäfer", "Reinecke GmbH", "Jürgen Köhler", "Matthias Lindner"] }
    - { name: dbtr_acct, type: text, label: bank_account, values: ["DE09670505050157051861", "DE94670505050193214162", "DE54670505050747516047", "DE65500105170482544925", "DE24370400440590155097", "DE71500105170575715936"] }
    - { name: cdtr_nm, type: text, label: name, values: ["Svenja Oberhauser", "Uwe Schäfer", "Renate Köhler", "Heike Schäfer", "Lukas Pfeiffer", "Emre Pfeiffer"] }
    - { name: cdtr_acct, type: text, label: bank_account, values: ["DE66670505050904070921", "DE49370400440119666623", "DE14670505050756747675", "DE58670505050812191501", "DE89670505050462006684", "DE67670505050258062058"] }
    - { name: cdtr_agt_bic, type: text, values: ["INGDDEFFXXX", "INGDDEFFXXX", "COBADEFFXXX", "MANSDE66XXX", "MANSDE66XXX", "COBADEFFXXX"] }
    - { name: instd_amt, type: decimal, values: ["214.99", "460.07", "151.38", "952.02", "248.24", "296.65"] }
    - { name: ccy, type: text, values: ["EUR", "EUR", "EUR", "EUR", "EUR", "EUR"] }
    - { name: sttlm_dt, type: date, values: ["2016-03-14", "2021-07-17", "2018-11-17", "2015-05-31", "2019-08-13", "2021-06-29"] }
    - { name: purp_cd, type: text, values: ["SUPP", "OTHR", "RENT", "OTHR", "SALA", "RENT"] }
- table: CRD_MSTR
  style: bank
  columns:
    - { name: crd_seq, type: integer, values: ["582855816", "800507205", "624316725", "929002373", "708120580", "720085282"] }
    - { name: ccn, type: text, label: payment_card, values: ["4466429756755757", "5370571249102840", "5391463564809883", "5185081122803543", "5394651755670562", "5196924956745099"] }
    - { name: emb_nm, type: text, label: name, values: ["JUDITH RAMAN", "THOMAS OKAFOR", "KWAME LINDGREN", "LINH YAMADA", "CURTIS VASQUEZ", "MARISOL GREER"] }
    - { name: pin_blk, type: text, label: credential, values: ["CFA0489282480503", "3136C0BAB6F2EFF2", "43AC2C14EC34B222", "6EABD00453308A12", "61807AA840262B1C", "A80EC342226EBA1E"] }
    - { name: prod_nm, type: text, values: ["STUDENT CASH", "STUDENT CASH", "PLATINUM REWARDS", "WORLD TRAVEL", "CLASSIC", "PLATINUM REWARDS"] }
    - { name: cr_lmt, type: decimal, values: ["261400.00", "296800.00", "247600.00", "367900.00", "34200.00", "248300.00"] }
    - { name: crd_sts, type: text, values: ["A", "A", "L", "A", "B", "L"] }
    - { name: iss_dt, type: integer, values: ["20180601", "20150421", "20180128", "20231113", "20220626", "20200401"] }
    - { name: cif_no, type: text, values: ["0073308106", "0076266978", "0017029236", "0049189861", "0009224407", "0021563516"] }
- table: ACH_ENTRY
  style: bank
  columns:
    - { name: trc_no, type: text, values: ["021755496406829", "092744503521854", "045635908188399", "068413297322990", "021001497816366", "096851445915672"] }
    - { name: tran_cd, type: text, values: ["32", "22", "32", "22", "22", "27"] }
    - { name: rdfi_id, type: text, values: ["051792215", "068418168", "048841438", "066738015", "021526246", "088848653"] }
    - { name: dfi_acct_no, type: text, label: bank_account, values: ["1432552829", "7996615116", "5159377224", "9864239834", "2751306917", "8765452296"] }
    - { name: indv_nm, type: text, label: name, values: ["THOMAS HADDAD", "OMAR O'DWYER", "COLLEEN MCALLISTER", "TAMSIN VASQUEZ", "KWAME BRANNIGAN", "YOLANDA WHITCOMB"] }
    - { name: amt, type: decimal, values: ["136.70", "106.30", "1113.86", "933.51", "408.46", "39.04"] }
    - { name: sec_cd, type: text, values: ["TEL", "WEB", "PPD", "WEB", "PPD", "PPD"] }
    - { name: file_hash, type: text, values: ["a85a3e09a70f5fb0746da75b9dad22f7c16d59f503ab3fe4354fa301a0f54394", "6531c3eca2b2cc285ce4caf713fb64e31bbd595701ed9c67d7b2e88552f93ea5", "32ab59c8b7140a2b4ef862829cf1807d11d2dd332d39e4bccc8d560d23f4538e", "e9538f145bded948baa25c42116c487d4a792f83a980e1e61cc900d71c0c908b", "ec82f6a9c8b1996eb3045576d274064c9e10e54778d133796f0354ed5f81b409", "b9e97a51db08a1e894c1bf926434f60d2ab4b02ff83dd95193976d74ccba7aca"] }
    - { name: eff_dt, type: integer, values: ["20200505", "20200513", "20210803", "20190104", "20240316", "20221205"] }
- table: COLL_ACTY
  style: bank
  columns:
    - { name: acty_id, type: integer, values: ["425363051", "670348782", "368591474", "950977172", "153637807", "407095237"] }
    - { name: case_no, type: text, values: ["C36371021", "C54036035", "C11378851", "C57701106", "C26767789", "C55288969"] }
    - { name: cntct_nm, type: text, label: name, values: ["Thomas Ashby", "Judith Mercer", "Omar Yamada", "Marisol Brannigan", "Rafael Haddad", "Priya McAllister"] }
    - { name: dialed_no, type: text, label: phone, values: ["9375550134", "2535550152", "5085550118", "6085550193", "5085550150", "5085550113"] }
    - { name: wk_tel, type: text, label: phone, values: ["937-555-0162", "972-555-0146", "608-555-0145", "972-555-0192", "253-555-0155", "972-555-0153"] }
    - { name: has_phone, type: boolean, values: ["false", "true", "true", "false", "false", "false"] }
    - { name: dpd, type: integer, values: ["19", "35", "20", "13", "7", "31"] }
    - { name: ptp_amt, type: decimal, values: ["1341.57", "45.68", "112.52", "83.90", "1062.71", "664.31"] }
    - { name: memo_txt, type: text, label: free_text, values: ["CUST Thomas Ashby CALLED RE LOST CARD", "stmt copy emailed to jmercer@example.org", "send replacement to 5920 Foxglove Ln", "verified DOB 1984-09-04, reset access", "fee reversed as courtesy", "new cell 608-555-0106 per cust"] }
    - { name: rslt_cd, type: text, values: ["NA", "LM", "PTP", "WN", "LM", "NA"] }
- table: LN_APPL
  style: bank
  columns:
    - { name: appl_no, type: text, values: ["597770599892", "272900689658", "107926725288", "733983872520", "263387512282", "433294970005"] }
    - { name: borr_nm, type: text, label: name, values: ["KOWALCZYK, WALTER", "ASHBY, CURTIS", "MCALLISTER, COLLEEN", "BRANNIGAN, TAMSIN", "PRUITT, OMAR", "LINDGREN, THOMAS"] }
    - { name: coborr_nm, type: text, label: name, values: ["KWAME OKAFOR", "KWAME HOLLIS", "WALTER MCALLISTER", "CURTIS MERCER", "JUDITH KOWALCZYK", "LINH BAPTISTE"] }
    - { name: borr_ssn, type: text, label: national_id, values: ["520678887", "556463293", "557430718", "658750163", "477288168", "115471139"] }
    - { name: gr_mo_sal, type: decimal, label: pay, values: ["6759.00", "3739.50", "5328.50", "5655.00", "2641.50", "3960.50"] }
    - { name: ann_bns, type: decimal, label: pay, values: ["3800.00", "1900.00", "400.00", "3850.00", "3100.00", "4000.00"] }
    - { name: hmda_eth, type: text, label: special_category, values: ["Hispanic or Latino", "Hispanic or Latino", "Not Hispanic or Latino", "Not provided", "Not provided", "Hispanic or Latino"] }
    - { name: prop_str, type: text, label: address, values: ["8514 Foxglove Ln", "2852 N Juniper St", "2774 Millbrook Ct", "3058 Harmon Ave", "9625 Sycamore Blvd", "9292 N Juniper St"] }
    - { name: prop_zip, type: text, label: postal_code, values: ["75023", "98405", "85716", "01609", "08618", "31204"] }
    - { name: ln_amt, type: decimal, values: ["256300.00", "202400.00", "219100.00", "149200.00", "158100.00", "44000.00"] }
    - { name: int_rt, type: decimal, values: ["7.250", "6.125", "5.990", "5.990", "6.125", "6.875"] }
    - { name: trm_mo, type: integer, values: ["240", "240", "360", "360", "180", "360"] }
- table: KYC_PROFILE
  style: bank
  columns:
    - { name: kyc_ref, type: text, values: ["KYC-4201167", "KYC-6763153", "KYC-0104907", "KYC-9145170", "KYC-6859377", "KYC-9987807"] }
    - { name: gvn_nm, type: text, label: name, values: ["Colleen", "Kwame", "Walter", "Curtis", "Marisol", "Linh"] }
    - { name: srnm, type: text, label: name, values: ["Mercer", "McAllister", "Okafor", "Baptiste", "Tran", "Kowalczyk"] }
    - { name: brth_dt, type: date, label: birth_date, values: ["1973-12-07", "1960-11-23", "1993-04-03", "1991-12-12", "1986-01-13", "1955-06-06"] }
    - { name: ppt_no, type: text, label: passport, values: ["A45345414", "511282040", "563643895", "582228602", "565434091", "A18022624"] }
    - { name: ppt_iss_ctry, type: text, values: ["US", "US", "US", "US", "US", "US"] }
    - { name: tax_id_no, type: text, label: national_id, values: ["498-12-3789", "321-38-6861", "484-73-5241", "175-44-8548", "503-77-3239", "643-28-4244"] }
    - { name: pep_flg, type: text, values: ["Y", "Y", "Y", "N", "Y", "N"] }
    - { name: rsk_rtg, type: text, values: ["HIGH", "MED", "LOW", "MED", "LOW", "MED"] }
    - { name: rvw_cmnt, type: text, label: free_text, values: ["stmt copy emailed to colleen22@example.net", "fee reversed as courtesy", "new cell 508-555-0114 per cust", "CUST Curtis Baptiste CALLED RE LOST CARD", "send replacement to 8848 Harmon Ave", "verified DOB 1955-06-06, reset access"] }
    - { name: nxt_rvw_dt, type: date, values: ["2015-10-02", "2016-03-15", "2022-06-01", "2017-11-16", "2015-10-21", "2019-09-17"] }
- table: CLARITY_DEP
  style: hospital
  columns:
    - { name: DEPARTMENT_ID, type: integer, values: ["690287977", "629796407", "803185888", "223320320", "773919999", "489399003"] }
    - { name: DEPARTMENT_NAME, type: text, values: ["ST ANNE ICU", "NORTH CARDIOLOGY", "MAIN LAB", "WEST PEDIATRICS", "MERCER PAVILION ED", "INFUSION CENTER"] }
    - { name: DEPT_ABBREVIATION, type: text, values: ["SAS5", "NWR3", "ZSL9", "WYG3", "AZW9", "NGM3"] }
    - { name: SPECIALTY, type: text, values: ["Emergency Medicine", "Cardiology", "Pediatrics", "Pediatrics", "Oncology", "Oncology"] }
    - { name: REV_LOC_ID, type: integer, values: ["828785", "253382", "403708", "500980", "208833", "102519"] }
    - { name: SERV_AREA_ID, type: integer, values: ["10", "20", "10", "20", "20", "20"] }
    - { name: GL_PREFIX, type: text, values: ["72838", "97951", "82032", "40261", "94277", "91487"] }
    - { name: LICENSED_BEDS, type: integer, values: ["33", "4", "37", "38", "34", "13"] }
- table: HNO_NOTE_TEXT
  style: hospital
  columns:
    - { name: NOTE_ID, type: text, values: ["249822255", "444666544", "132610773", "737740895", "256910367", "597602505"] }
    - { name: LINE, type: integer, values: ["2", "3", "1", "3", "1", "3"] }
    - { name: NOTE_CSN_ID, type: integer, values: ["517915395", "668504821", "416953699", "660921653", "549451607", "287052737"] }
    - { name: CONTACT_DATE, type: date, values: ["2024-12-25", "2016-11-29", "2016-01-06", "2020-03-15", "2020-05-26", "2023-05-21"] }
    - { name: NOTE_TEXT, type: text, label: free_text, values: ["Called spouse at 508-555-0154 about biopsy results.", "Noreen Baptiste presents with chest pain x2 days, hx of HTN.", "Pt (DOB 1995-12-05) tolerating metformin; recheck A1c.", "Discharged home to 5420 Sycamore Blvd with wound care.", "Keisha Tran reports worsening depression; sertraline increased.", "Asthma stable. Action plan sent to kwame43@example.org."] }
    - { name: CM_CT_OWNER_ID, type: text, values: ["10", "10", "10", "10", "1", "1"] }
    - { name: IS_ARCHIVED_YN, type: text, values: ["N", "Y", "Y", "N", "N", "Y"] }
- table: chargemaster
  style: hospital
  columns:
    - { name: cdm_code, type: text, values: ["1445069", "6077834", "3966856", "5375349", "9064260", "8514478"] }
    - { name: charge_desc, type: text, values: ["ROOM SEMI-PRIVATE", "XR CHEST 2 VIEWS", "CBC W DIFF", "FOLEY CATHETER", "MRI BRAIN WO", "ED VISIT LEVEL 3"] }
    - { name: rev_code, type: text, values: ["0120", "0324", "0305", "0272", "0611", "0450"] }
    - { name: unit_price, type: decimal, values: ["802.32", "834.76", "2651.79", "1492.28", "1956.49", "537.47"] }
    - { name: cost_ctr, type: text, values: ["38607", "50656", "74444", "90351", "15531", "72332"] }
    - { name: gtin, type: text, values: ["4098031888595", "4005930720048", "4003183468205", "4085739557120", "4077213333887", "4048550504049"] }
    - { name: eff_date, type: date, values: ["2024-10-31", "2021-10-28", "2022-10-30", "2019-08-20", "2017-10-26", "2022-09-15"] }
    - { name: is_active, type: boolean, values: ["false", "false", "false", "true", "true", "false"] }
- table: CLARITY_MEDICATION
  style: hospital
  columns:
    - { name: MEDICATION_ID, type: integer, values: ["924132", "628884", "706041", "883574", "821472", "664800"] }
    - { name: NAME, type: text, values: ["LIPITOR 20 MG TABLET", "ALLEGRA 180 MG TABLET", "YASMIN 28 TABLET", "LASIX 40 MG TABLET", "ZOFRAN 4 MG TABLET", "LANTUS 100 UNIT/ML"] }
    - { name: GENERIC_NAME, type: text, values: ["atorvastatin", "fexofenadine", "drospirenone-ethinyl estradiol", "furosemide", "ondansetron", "insulin glargine"] }
    - { name: THERA_CLASS_C, type: integer, values: ["20", "18", "29", "37", "14", "4"] }
    - { name: GPI, type: text, values: ["43919098408202", "69192743549502", "68064924820478", "37621566587642", "90758159779237", "39600934628645"] }
    - { name: FORM, type: text, values: ["Tablet", "Solution", "Solution", "Tablet", "Tablet", "Tablet"] }
    - { name: ROUTE, type: text, values: ["Subcutaneous", "Oral", "Oral", "Oral", "Subcutaneous", "Subcutaneous"] }
    - { name: CONTROLLED_MED_YN, type: text, values: ["N", "N", "N", "N", "N", "N"] }
- table: person
  style: hospital
  columns:
    - { name: person_id, type: integer, values: ["473615", "600698", "302147", "529542", "247326", "961055"] }
    - { name: gender_concept_id, type: integer, label: gender, values: ["8507", "8532", "8532", "8507", "8507", "8507"] }
    - { name: year_of_birth, type: integer, label: birth_date, values: ["1956", "1979", "1983", "1983", "1994", "1971"] }
    - { name: birth_datetime, type: date, label: birth_date, values: ["1956-01-24", "1979-09-04", "1983-10-02", "1983-01-29", "1994-11-02", "1971-11-07"] }
    - { name: race_concept_id, type: integer, label: special_category, values: ["8516", "8527", "8516", "8515", "8516", "8516"] }
    - { name: ethnicity_source_value, type: text, label: special_category, values: ["nonhispanic", "nonhispanic", "hispanic", "hispanic", "hispanic", "nonhispanic"] }
    - { name: location_id, type: integer, values: ["755456", "638354", "490887", "331878", "198170", "810359"] }
    - { name: provider_id, type: integer, values: ["259156", "880378", "585036", "374022", "936648", "854949"] }
    - { name: care_site_id, type: integer, values: ["35", "37", "26", "28", "13", "17"] }
- table: location
  style: hospital
  columns:
    - { name: location_id, type: integer, values: ["420517", "858753", "304663", "890818", "242497", "839391"] }
    - { name: address_1, type: text, label: address, values: ["8031 Old Quarry Way", "9308 W 14th St", "3291 W 14th St", "3767 Sycamore Blvd", "4225 Harmon Ave", "4565 Alder Creek Rd"] }
    - { name: address_2, type: text, label: address, values: ["Suite 200", "Unit 25", "Apt 6L", "Suite 800", "Suite 800", "Apt 3X"] }
    - { name: city, type: text, label: address, values: ["Plano", "Madison", "Fresno", "Trenton", "Dayton", "Macon"] }
    - { name: state, type: text, label: address, values: ["TX", "WI", "CA", "NJ", "OH", "GA"] }
    - { name: zip, type: text, label: postal_code, values: ["75023", "53711", "93704", "08618", "45402", "31204"] }
    - { name: county, type: text, label: address, values: ["Collin", "Dane", "Fresno", "Mercer", "Montgomery", "Bibb"] }
    - { name: country_source_value, type: text, values: ["United States", "United States", "United States", "United States", "United States", "United States"] }
    - { name: latitude, type: decimal, label: coordinates, values: ["33.050505", "43.045479", "36.790532", "40.248485", "39.778479", "32.858755"] }
    - { name: longitude, type: decimal, label: coordinates, values: ["-96.716934", "-89.430404", "-119.808009", "-74.805263", "-84.188232", "-83.683033"] }
- table: portal_account
  style: hospital
  columns:
    - { name: acct_guid, type: text, values: ["ec3465ee-cba3-4d22-961a-2e8d9291d8b2", "260d0658-d7e1-405e-b8a0-d7abddb84b8e", "edcf9e06-6ff1-4bee-840e-953499bf5ee7", "c1e3681e-6d70-4d16-aa07-5e302f960958", "b2d2df55-5401-4946-b710-50181f656f55", "5712ac33-74aa-4e6c-89de-97af7e0b56ec"] }
    - { name: pat_id, type: text, values: ["Z5552161", "Z0695818", "Z7607198", "Z9658210", "Z4186498", "Z0131523"] }
    - { name: login_email, type: text, label: email, values: ["marisol.kowalczyk@example.org", "rafael03@example.org", "thomas74@example.org", "chollis@example.net", "yolanda76@example.org", "nmcallister@example.org"] }
    - { name: pw_digest, type: text, label: credential, values: ["$2b$12$iGJ3slAP/KjdGrHbjL2g0.khDgV86tBbWCItbjYzwFRg9cm2PDGkM", "$2b$12$UGoHw4mtshvnTPIaiv.m8bEpD/QXdZO9eoTMT8/58/E9pSMyTY41/", "$2b$12$oESulZLRrge7r4EUDvEWDNkDC3z2O9TGi6unhzJcdkfEUGmf0fp3D", "$2b$12$Mij.3y.yi9Eh1QZOMrdRjNd44WwMoUzNYOlgZ6cflf8a6vqyWBtiv", "$2b$12$UD/W1WJCHXJpLCE5dt0nsxx3DbCKGUgZ9psi7TmJdMZMBb3FZKy5V", "$2b$12$Zz2e2JPO0fMqDcWJ9cfocHdoMgu4CFjhCDtFKzgdoGjaCPIkijWgY"] }
    - { name: last_ip, type: text, label: ip_address, values: ["198.51.100.233", "203.0.113.41", "198.51.100.169", "192.0.2.29", "203.0.113.13", "192.0.2.223"] }
    - { name: sms_nbr, type: text, label: phone, values: ["+15205550160", "+12535550102", "+15085550156", "+16085550142", "+15085550172", "+19725550114"] }
    - { name: proxy_name, type: text, label: name, values: ["Tamsin Lindgren", "Thomas Kowalczyk", "Thomas Baptiste", "Kwame Sorrell", "Colleen Whitcomb", "Walter Yamada"] }
    - { name: email_verified, type: boolean, values: ["false", "false", "true", "false", "false", "true"] }
    - { name: phone_type, type: text, values: ["HOME", "MOBILE", "MOBILE", "HOME", "MOBILE", "HOME"] }
    - { name: last_login, type: date, values: ["2022-04-08 19:35:09", "2023-08-20 12:27:00", "2022-12-26 14:20:06", "2022-12-25 11:40:13", "2023-12-24 17:33:26", "2022-08-31 22:54:04"] }
- table: PA0006
  style: sap
  columns:
    - { name: PERNR, type: text, values: ["00104417", "00104502", "00107733", "00110068", "00112945", "00113210"] }
    - { name: NUM01, type: text, label: phone, values: ["01713920014", "01713920052", "017604069031", "01713920087", "017604069066", "01713920029"] }
    - { name: BEGDA, type: date, values: ["1998-09-01", "2004-03-15", "2011-07-01", "2016-01-01", "2019-10-01", "2022-05-16"] }
    - { name: NAME2, type: text, label: name, values: ["Heike Brandstetter", "Jonas Wehrle", "Emine Karabulut", "Ulf Petersohn", "Marta Lewandowicz", "Gerd Aumüller"] }
    - { name: STRAS, type: text, label: address, values: ["Lerchenweg", "Am Mühlgraben", "Kastanienallee", "Untere Rebgasse", "Fliederstr.", "Im Wiesengrund"] }
    - { name: HSNMR, type: text, label: address, values: ["14", "3a", "127", "8", "52", "21b"] }
    - { name: ORT01, type: text, label: address, values: ["Mannheim", "Speyer", "Kassel", "Lörrach", "Erfurt", "Bad Nauheim"] }
    - { name: PSTLZ, type: text, label: postal_code, values: ["68163", "67346", "34119", "79539", "99086", "61231"] }
    - { name: LAND1, type: text, values: ["DE", "DE", "DE", "DE", "DE", "DE"] }
    - { name: TELNR, type: text, label: phone, values: ["030 23125104", "069 90009217", "040 66969330", "0221 4710448", "089 99998561", "030 23125679"] }
- table: PA0021
  style: sap
  columns:
    - { name: MANDT, type: text, values: ["100", "100", "100", "100", "100", "100"] }
    - { name: PERNR, type: text, values: ["00104417", "00104417", "00107733", "00110068", "00112945", "00113210"] }
    - { name: FGBNA, type: text, label: name, values: ["Reinders", "Hollweck", "Özkaya", "Maurer", "Wrobel", "Stadlbauer"] }
    - { name: ENDDA, type: date, values: ["9999-12-31", "9999-12-31", "2023-08-31", "9999-12-31", "9999-12-31", "2021-12-31"] }
    - { name: UNAME, type: text, values: ["HRADM01", "HRADM04", "WF-BATCH", "HRADM01", "P0048812", "LSMW_MIG"] }
    - { name: FAVOR, type: text, label: name, values: ["Annika", "Leon", "Defne", "Birgit", "Kacper", "Rosalie"] }
    - { name: FANAM, type: text, label: name, values: ["Hollweck", "Hollweck", "Özkaya", "Tiedgen", "Wrobel", "Stadlbauer"] }
    - { name: FGBDT, type: text, label: birth_date, values: ["19740312", "20060921", "20130104", "19681130", "20180617", "20010225"] }
    - { name: FASEX, type: text, label: gender, values: ["2", "1", "2", "2", "1", "2"] }
    - { name: ZZSTEUERID, type: text, label: national_id, values: ["86095742719", "47036892816", "65929970489", "57549285017", "25768131411", "36574261809"] }
- table: VBAK
  style: sap
  columns:
    - { name: VBELN, type: text, values: ["0030418821", "0030418822", "0030418840", "0030418873", "0060002214", "0030418901"] }
    - { name: ERDAT, type: date, values: ["2024-02-05", "2024-02-05", "2024-02-06", "2024-02-08", "2024-02-08", "2024-02-12"] }
    - { name: ERNAM, type: text, values: ["EDI_BATCH", "SD_USR12", "EDI_BATCH", "SD_USR03", "RFC_CRM", "SD_USR12"] }
    - { name: AUART, type: text, values: ["TA", "TA", "ZOR", "TA", "RE", "ZOR"] }
    - { name: NETWR, type: decimal, values: ["4820.00", "61250.40", "318.75", "52000.00", "940.10", "7734.62"] }
    - { name: WAERK, type: text, values: ["EUR", "EUR", "CHF", "USD", "EUR", "EUR"] }
    - { name: VKORG, type: text, values: ["1000", "1000", "2200", "3000", "1000", "1010"] }
    - { name: KUNNR, type: text, values: ["0000210455", "0000218870", "0000304112", "0000410093", "0000210455", "0000225618"] }
    - { name: BSTNK, type: text, values: ["4500871123", "PO-24-0193", "778-41-2", "4500871390", "RMA 55120", "B2024/0417"] }
    - { name: KTEXT, type: text, values: ["Abruf Februar", "Projekt Halle 4", "Ersatzteile Pumpe", "Annual blanket order", "Transportschaden", "Musterlieferung"] }
- table: CSKS_CSKT_V
  style: sap
  columns:
    - { name: KOKRS, type: text, values: ["1000", "1000", "1000", "2000", "2000", "1000"] }
    - { name: KOSTL, type: text, values: ["0000041100", "0000041200", "0000052300", "0000061000", "0000061450", "0000079000"] }
    - { name: DATAB, type: date, values: ["1994-01-01", "1994-01-01", "1999-01-01", "2003-07-01", "1990-01-01", "2012-01-01"] }
    - { name: KOSAR, type: text, values: ["F", "F", "M", "F", "M", "F"] }
    - { name: NAME1, type: text, values: ["Montage Linie 1", "Lackiererei", "Wareneingang", "Presswerk", "Hochregallager", "Endprüfung"] }
    - { name: LTEXT, type: text, values: ["Montage Getriebe Linie 1", "Lackiererei Werk Süd", "Wareneingang und Prüfung", "Presswerk Großteile", "Hochregallager Nord", "Endprüfung Aggregate"] }
    - { name: PRCTR, type: text, values: ["PC1010", "PC1010", "PC1400", "PC2010", "PC2400", "PC1020"] }
    - { name: KHINR, type: text, values: ["H1410", "H1410", "H1520", "H2610", "H2614", "H1790"] }
    - { name: BKZKP, type: boolean, values: ["false", "false", "true", "false", "false", "true"] }
    - { name: ZZSALARY_GL, type: text, values: ["0000430000", "0000430000", "0000431000", "0000430000", "0000431000", "0000432000"] }
- table: ZHR_PY_EXPORT
  style: sap
  columns:
    - { name: PERNR, type: text, values: ["00204418", "00204977", "00205130", "00206842", "00207019", "00209355"] }
    - { name: SBGRU, type: text, label: health, values: ["GdB 50 Diabetes", "keine", "GdB 30 Bandscheibe", "keine", "GdB 80 Multiple Sklerose", "GdB 60 Schwerhörigkeit"] }
    - { name: BET01, type: decimal, label: pay, values: ["6900.00", "3950.00", "3120.00", "3700.00", "2010.00", "5300.00"] }
    - { name: ENAME, type: text, label: name, values: ["Dr. Silke Rautenberg", "Matthias Obermaier", "Nuray Demirtas", "Piotr Zielak", "Franziska Lüdtke", "Hannes Kirchgässner"] }
    - { name: ZZBRUTTO, type: decimal, label: pay, values: ["7420.00", "4185.50", "3310.25", "3895.00", "2140.80", "5660.00"] }
    - { name: KONFE, type: text, label: special_category, values: ["EV", "RK", "--", "RK", "EV", "AK"] }
    - { name: FAMST, type: text, label: marital_status, values: ["1", "0", "1", "3", "0", "2"] }
    - { name: ZZFLD3, type: text, label: bank_account, values: ["DE89370400440532013000", "AT611904300234573201", "NL91ABNA0417164300", "CH9300762011623852957", "BE68539007547034", "FR1420041010050500013M02606"] }
    - { name: ZZFLD4, type: text, values: ["LAUF01", "LAUF01", "LAUF02", "LAUF01", "KORR", "LAUF02"] }
    - { name: ZZGEWERK, type: text, label: special_category, values: ["IG Metall", "ver.di", "IG Metall", "IG BCE", "keine", "IG Metall"] }
- table: ZSD_WEBORD_LOG
  style: sap
  columns:
    - { name: GUID, type: binary, values: ["005056A21F3C1EDEB2C4810A7733C0D1", "005056A21F3C1EDEB2C4829B10E540D1", "005056A21F3C1EDEB2C48F02AA1960D2", "005056A21F3C1EDEB2C5014C6B8800D2", "005056A21F3C1EDEB2C513D7F02E20D4", "005056A21F3C1EDEB2C52A6091BC80D4"] }
    - { name: CCNAME, type: text, label: name, values: ["KATRIN VOLLMER", "Christine Eberlein", "R ABELE", "Josef Haberl", "Mila Stojan", "FRANK KUEHNERT"] }
    - { name: SMTP_ADDR, type: text, label: email, values: ["k.vollmer@example.com", "tine82@example.org", "R.ABELE@EXAMPLE.NET", "jo.haberl@example.com", "mila.stojan@example.org", "fkuehn@example.net"] }
    - { name: CCINS, type: text, values: ["VISA", "MC", "VISA", "AMEX", "MC", "VISA"] }
    - { name: CCNUM, type: text, label: payment_card, values: ["4111111111111111", "5555555555554444", "4012888888881881", "378282246310005", "5105105105105100", "4242424242424242"] }
    - { name: TERMINAL, type: text, label: ip_address, values: ["192.0.2.41", "198.51.100.17", "203.0.113.208", "192.0.2.155", "198.51.100.93", "203.0.113.6"] }
    - { name: EAN11, type: text, values: ["4006381333931", "4012345678901", "5901234123457", "4006381333931", "9780201379624", "4012345678901"] }
    - { name: ZZMAIL_TYP, type: text, values: ["ORDCONF", "ORDCONF", "SHIPNOTE", "CANCEL", "ORDCONF", "INVOICE"] }
    - { name: ZZBEMERK, type: text, label: free_text, values: ["Bitte bei Frau Eberlein im 2. OG abgeben", "Vorher anrufen: 030 23125877", "keine Teillieferung", "Neue Anschrift Ahornweg 6, 34119 Kassel", "Rechnung an m.stojan@example.org", "Geschenk für Paul Kühnert"] }
    - { name: MSGTX, type: text, values: ["Terminauftrag 30418821 wurde gesichert", "Material 100-410 ist gesperrt", "Preisfindungsfehler: Kondition PR00 fehlt", "Terminauftrag 30418873 wurde gesichert", "Beleg ist unvollständig", "Werk 1200 nicht gepflegt"] }
- table: EQUI
  style: sap
  columns:
    - { name: EQUNR, type: text, values: ["000000000010004411", "000000000010004412", "000000000010005020", "000000000010005387", "000000000010006104", "000000000010006733"] }
    - { name: EQART, type: text, values: ["PUMP", "MOTOR", "VALVE", "COMPR", "PUMP", "CRANE"] }
    - { name: HERST, type: text, values: ["Albert Rehm GmbH", "Voss & Lindner", "Karl Dengler KG", "Nordluft AG", "Albert Rehm GmbH", "Otto Brinkhaus"] }
    - { name: SERGE, type: text, values: ["C48120937", "551-20-8834", "K7730142", "908114275", "C48121550", "OB-2291"] }
    - { name: TYPBZ, type: text, values: ["Helena 40", "DM 132 S4", "KV-DN80", "Boreas 75", "Helena 65", "BK 5t"] }
    - { name: BAUJJ, type: text, values: ["1987", "1994", "2002", "1979", "2011", "1968"] }
    - { name: ANSDT, type: date, values: ["1987-11-03", "1994-06-20", "2002-02-14", "1980-01-28", "2011-09-09", "1969-04-17"] }
    - { name: ANSWT, type: decimal, values: ["38400.00", "5120.00", "1890.50", "72500.00", "44100.00", "96000.00"] }
    - { name: BRGEW, type: decimal, values: ["82.500", "64.000", "71.200", "940.000", "95.300", "4100.000"] }
    - { name: ZZHEALTH_IDX, type: integer, values: ["78", "91", "66", "43", "95", "58"] }
- table: PER_ADDRESSES
  style: ebs
  columns:
    - { name: ADDRESS_ID, type: integer, values: ["30412", "30413", "31877", "32950", "34006", "35118"] }
    - { name: PERSON_ID, type: integer, values: ["10231", "10244", "11873", "12090", "13551", "14002"] }
    - { name: ADDRESS_TYPE, type: text, values: ["H", "H", "M", "H", "PHCA", "H"] }
    - { name: ADDRESS_LINE1, type: text, label: address, values: ["418 Larkfield Dr", "77 Quarry Bend Rd", "2905 N Alder Ave", "16 Tamarack Ct", "830 W Fenwick St", "5521 Old Mill Trace"] }
    - { name: TOWN_OR_CITY, type: text, label: address, values: ["Dayton", "Plano", "Tacoma", "Naperville", "Tempe", "Marietta"] }
    - { name: REGION_1, type: text, label: address, values: ["Montgomery", "Collin", "Pierce", "DuPage", "Maricopa", "Cobb"] }
    - { name: REGION_2, type: text, label: address, values: ["OH", "TX", "WA", "IL", "AZ", "GA"] }
    - { name: POSTAL_CODE, type: text, label: postal_code, values: ["45419", "75023-4410", "98406", "60540", "85281", "30062-1187"] }
    - { name: COUNTRY, type: text, values: ["US", "US", "US", "US", "US", "US"] }
    - { name: TELEPHONE_NUMBER_1, type: text, label: phone, values: ["937-555-0142", "(972) 555-0118", "253.555.0177", "630-555-0103", "4805550164", "770-555-0191"] }
- table: FND_USER
  style: ebs
  columns:
    - { name: USER_ID, type: integer, values: ["1318", "1422", "2087", "2591", "3304", "3760"] }
    - { name: USER_NAME, type: text, values: ["E104417", "E104502", "C200381", "E110068", "E112945", "C200947"] }
    - { name: ENCRYPTED_USER_PASSWORD, type: text, label: credential, values: ["ZH4A91C07E5B2D8836F10AC47E9B3D5521C8E07F6A94B1D3E2", "ZHB7730D19E4C6A25F88013BD7A9E6C40F5D21A8B3C79E6014", "ZH0C5E82F7A1936D4BE07718C2F5A3D96B40E1C8D2573FA9B6", "ZHE19B46A0D37C58F2214DA6B90C7E3F85A2D6041B9E7C3358", "ZH68D2F0B5937A1CE4D05B82E6F1479AC3B0D95E27A4C8610F", "ZH93A7C1E60F4B28D5716EC03A8B5F92D47C1E0B6A35D8F274"] }
    - { name: DESCRIPTION, type: text, label: name, values: ["Whitlock, Dana", "Raghunathan, Priya", "Okonjo, Felix", "Marchetti, Lou", "Tran, Bao", "Escalante, Irene"] }
    - { name: EMAIL_ADDRESS, type: text, label: email, values: ["dana.whitlock@example.com", "priya.raghunathan@example.com", "fokonjo@example.net", "lou.marchetti@example.com", "bao.tran@example.com", "iescalante@example.org"] }
    - { name: FAX, type: text, label: phone, values: ["+1 312 555 0111", "+1 312 555 0126", "+44 20 7946 0381", "+1 415 555 0139", "+1 415 555 0185", "+44 161 496 0722"] }
    - { name: PASSWORD_DATE, type: date, values: ["2024-01-09", "2023-11-27", "2024-03-02", "2024-02-14", "2023-12-19", "2024-03-21"] }
    - { name: PASSWORD_LIFESPAN_DAYS, type: integer, values: ["90", "90", "30", "90", "90", "30"] }
    - { name: EMPLOYEE_ID, type: integer, values: ["10231", "10244", "11873", "12090", "13551", "14002"] }
    - { name: LAST_UPDATE_LOGIN, type: integer, values: ["48817203", "48790114", "49002871", "48911560", "48802337", "49120458"] }
- table: PER_PEOPLE_EXTRA_INFO
  style: ebs
  columns:
    - { name: PERSON_EXTRA_INFO_ID, type: integer, values: ["88120", "88121", "88457", "89003", "89764", "90215"] }
    - { name: PERSON_ID, type: integer, values: ["10231", "10244", "11873", "12090", "13551", "14002"] }
    - { name: INFORMATION_TYPE, type: text, values: ["XX_ONBOARDING", "XX_ONBOARDING", "XX_ONBOARDING", "XX_ONBOARDING", "XX_ONBOARDING", "XX_ONBOARDING"] }
    - { name: PEI_INFORMATION1, type: text, label: passport, values: ["X04418273", "Z7730915", "A09157742", "YB3308164", "C6621047", "G41870355"] }
    - { name: PEI_INFORMATION2, type: text, values: ["2029/05/14 00:00:00", "2031/01/30 00:00:00", "2027/08/02 00:00:00", "2030/11/19 00:00:00", "2026/03/07 00:00:00", "2032/06/25 00:00:00"] }
    - { name: PEI_INFORMATION5, type: text, label: special_category, values: ["White", "Asian", "Black or African American", "White", "Asian", "Hispanic or Latino"] }
    - { name: PEI_ATTRIBUTE3, type: text, values: ["Y", "Y", "N", "Y", "N", "Y"] }
    - { name: PEI_ATTRIBUTE7, type: text, label: email, values: ["danaw77@example.org", "priya.r@example.net", "felix_ok@example.com", "loum@example.org", "btran91@example.net", "irene.e@example.org"] }
    - { name: PEI_INFORMATION9, type: text, label: health, values: ["Type 1 diabetes", "Asthma, carries inhaler", "None declared", "Epilepsy", "Severe nut allergy", "Hearing loss left ear"] }
    - { name: CREATED_BY, type: integer, values: ["1318", "1318", "-1", "2087", "1318", "2087"] }
- table: XXHR_EMP_CONV_STG
  style: ebs
  columns:
    - { name: SEGMENT3, type: text, label: bank_account, values: ["483920117", "00271645093", "7730418826", "1904457732", "660218374", "30881275104"] }
    - { name: EMPLOYEE_NUMBER, type: text, values: ["204418", "204977", "205130", "206842", "207019", "209355"] }
    - { name: KNOWN_AS, type: text, label: name, values: ["Meg", "Tobias", "Shanice", "Raj", "Connie", "Walt"] }
    - { name: NATIONAL_IDENTIFIER, type: text, label: national_id, values: ["412-67-3390", "538-21-7746", "267-84-1052", "601-39-8827", "349-72-4415", "175-58-9063"] }
    - { name: DOB_CHAR, type: text, label: birth_date, values: ["14-MAR-1972", "02-NOV-1988", "27-JUL-1991", "09-JAN-1980", "30-SEP-1965", "18-MAY-1959"] }
    - { name: SEX, type: text, label: gender, values: ["F", "M", "F", "M", "F", "M"] }
    - { name: MAR_STATUS, type: text, label: marital_status, values: ["M", "S", "S", "M", "D", "W"] }
    - { name: ANNUAL_BASE, type: decimal, label: pay, values: ["84500.00", "61200.00", "57750.00", "112000.00", "49800.00", "93400.00"] }
    - { name: JOB_NAME, type: text, values: ["Senior Buyer", "Field Engineer", "AP Clerk", "Solution Architect", "Receptionist", "Plant Manager"] }
    - { name: ERROR_MESSAGE, type: text, label: free_text, values: ["Duplicate SSN 412-67-3390 for Margaret Ellery", "Supervisor Harlan Voight not found", "Invalid location code", "Email raj.menon@example.com already in use", "Hire date precedes birth date 30-SEP-1965", "Person Walter Prewitt already exists"] }
- table: GL_JE_HEADERS
  style: ebs
  columns:
    - { name: JE_HEADER_ID, type: integer, values: ["7714203", "7714204", "7714388", "7715012", "7715460", "7716029"] }
    - { name: NAME, type: text, values: ["Purchase Invoices USD", "Depreciation USD", "Payroll USD", "Sales Invoices EUR", "Accrual Reversal USD", "Revaluation GBP"] }
    - { name: PERIOD_NAME, type: text, values: ["JAN-24", "JAN-24", "FEB-24", "FEB-24", "MAR-24", "APR-24"] }
    - { name: JE_SOURCE, type: text, values: ["Payables", "Assets", "Payroll", "Receivables", "Manual", "Revaluation"] }
    - { name: STATUS, type: text, values: ["P", "P", "P", "U", "P", "U"] }
    - { name: DEFAULT_EFFECTIVE_DATE, type: date, values: ["2024-01-31", "2024-01-31", "2024-02-29", "2024-02-29", "2024-03-01", "2024-04-30"] }
    - { name: RUNNING_TOTAL_DR, type: decimal, values: ["418220.17", "96310.00", "2204875.42", "731004.90", "58000.00", "12447.63"] }
    - { name: DESCRIPTION, type: text, values: ["Journal Import 48817203:", "Monthly depreciation, corporate book", "Salaries and wages, February, all units", "Journal Import 48911560:", "Reverse health insurance accrual", "Month-end revaluation"] }
    - { name: ATTRIBUTE7, type: text, values: ["REC-0114", "REC-0115", "REC-0209", "REC-0231", "REC-0302", "REC-0418"] }
    - { name: DOC_SEQUENCE_VALUE, type: integer, values: ["240100417", "240100418", "240200093", "240200551", "240300012", "240400876"] }
- table: FND_CONCURRENT_PROGRAMS_VL
  style: ebs
  columns:
    - { name: CONCURRENT_PROGRAM_ID, type: integer, values: ["20215", "20428", "31659", "36888", "44021", "67310"] }
    - { name: CONCURRENT_PROGRAM_NAME, type: text, values: ["GLLEZL", "RAXTRX", "APXIIMPT", "FNDGSCST", "XXHRBDAY", "XXAPBANK"] }
    - { name: USER_CONCURRENT_PROGRAM_NAME, type: text, values: ["Journal Import", "Autoinvoice Import Program", "Payables Open Interface Import", "Gather Schema Statistics", "XX Employee Birthday Report", "XX Supplier Bank Audit"] }
    - { name: PRINTER_NAME, type: text, values: ["noprint", "fin_lj4", "noprint", "noprint", "hr_floor2", "fin_lj4"] }
    - { name: EXECUTION_METHOD_CODE, type: text, values: ["A", "A", "P", "I", "P", "K"] }
    - { name: OUTPUT_PRINT_STYLE, type: text, values: ["LANDSCAPE", "LANDWIDE", "LANDSCAPE", "PORTRAIT", "PORTRAIT", "A4"] }
    - { name: ENABLED_FLAG, type: text, values: ["Y", "Y", "Y", "Y", "N", "Y"] }
    - { name: ATTRIBUTE2, type: text, values: ["12.2.9.1", "12.2.9.4", "12.1.3.0", "12.2.10.2", "1.0.0.3", "1.2.0.11"] }
    - { name: TOKEN, type: text, values: ["P_LEDGER_ID", "P_BATCH_SOURCE", "P_GROUP_ID", "P_SCHEMA", "P_MONTH", "P_FROM_DATE"] }
    - { name: CREATION_DATE, type: date, values: ["1990-01-01", "1991-06-12", "1997-10-08", "1999-03-22", "2009-08-17", "2015-04-30"] }
- table: XXCSF_DEBRIEF_VISITS
  style: ebs
  columns:
    - { name: CLIENT_HOST, type: text, label: ip_address, values: ["203.0.113.52", "198.51.100.8", "192.0.2.230", "203.0.113.119", "198.51.100.161", "192.0.2.74"] }
    - { name: PARTY_NAME, type: text, values: ["Harlow Foods Inc", "Bennett & Shaw LLP", "Tri-County Cold Storage", "Martin Keller Corp", "Oakridge Dairy LLC", "Lumen Plastics Ltd"] }
    - { name: SIGNED_BY, type: text, label: name, values: ["T. Abernathy", "Joyce Kimura", "M. DELACROIX", "Andre Pulaski", "S. Nwosu", "Carla Benavides"] }
    - { name: TECH_POS_LAT, type: decimal, label: coordinates, values: ["39.741862", "33.048217", "47.263590", "41.770433", "33.419075", "33.986124"] }
    - { name: TECH_POS_LON, type: decimal, label: coordinates, values: ["-84.170351", "-96.731208", "-122.481976", "-88.146620", "-111.928437", "-84.472915"] }
    - { name: ATTRIBUTE11, type: text, label: phone, values: ["937-555-0156", "972-555-0134", "253-555-0109", "630-555-0172", "480-555-0127", "770-555-0148"] }
    - { name: MOBILE_APP_VERSION, type: text, values: ["9.4.1", "9.4.1", "9.3.7", "9.5.0", "9.4.1", "9.5.0"] }
    - { name: CC_NUMBER, type: text, label: payment_card, values: ["4012 8888 8888 1881", "5555 5555 5555 4444", "4242 4242 4242 4242", "6011 1111 1111 1117", "5105 1051 0510 5100", "4111 1111 1111 1111"] }
    - { name: DIAGNOSIS_CODE, type: text, values: ["E21", "F04", "M11", "E21", "C30", "F12"] }
    - { name: RESOLUTION_SUMMARY, type: text, values: ["Replaced compressor relay", "Cleared paper path, tested OK", "Fan bearing worn, part ordered", "Reset controller", "Recharged refrigerant", "No fault found"] }
- table: CFMAST
  style: bank
  columns:
    - { name: CFCIF, type: text, values: ["A004417", "B010382", "D002916", "H007751", "M013640", "S009128"] }
    - { name: CFNA1, type: text, label: name, values: ["ALDRICH NORMA J", "BOUDREAUX CLAY", "DELGADILLO ROSA M", "HUYNH PETER", "MCALISTER JUNE E", "SZABO VICTOR"] }
    - { name: CFNA2, type: text, label: address, values: ["912 PECAN HOLLOW LN", "4410 BAYOU VIEW DR", "88 S CORDOVA ST APT 3", "1702 ELMHURST AVE", "305 COUNTY ROAD 418", "67 BRIAR KNOLL CT"] }
    - { name: CFCITY, type: text, label: address, values: ["TYLER", "HOUMA", "LAREDO", "WICHITA", "MONETT", "TOLEDO"] }
    - { name: CFZIP, type: integer, label: postal_code, values: ["757031142", "703600000", "780404471", "672080000", "657082209", "436140000"] }
    - { name: CFSSNO, type: integer, label: national_id, values: ["451730286", "436915502", "463208817", "512647039", "489361174", "284770953"] }
    - { name: CFBIR7, type: integer, label: birth_date, values: ["1948112", "1979305", "1986047", "1992219", "1955160", "1970338"] }
    - { name: CFBRNN, type: integer, values: ["4", "12", "7", "21", "1", "16"] }
    - { name: CFSEX, type: text, label: gender, values: ["F", "M", "F", "M", "F", "M"] }
    - { name: CFORG7, type: integer, values: ["1996044", "2008190", "2014263", "2019011", "1989302", "2003127"] }
- table: KYC_CUST_DTL
  style: bank
  columns:
    - { name: CUST_NO, type: text, values: ["004418273", "004420915", "004577420", "004608164", "004621047", "004870355"] }
    - { name: MTHR_MDN_NM, type: text, label: name, values: ["Pargeter", "Adeyemi", "Kowalczyk", "Llewellyn", "Bhatt", "Fairclough"] }
    - { name: PPT_NO, type: text, label: passport, values: ["533810472", "548207719", "120466385", "561993024", "507318846", "129054471"] }
    - { name: DL_NBR, type: text, label: passport, values: ["HOLLI753116SM9IJ", "OKAFO804227CT8AB", "NOWAK956038AK7LD", "PRICE611159GW9RT", "MEHTA862284RN5CE", "STONE907019JD2PV"] }
    - { name: MRTL_CD, type: text, label: marital_status, values: ["MAR", "SGL", "SGL", "DIV", "MAR", "SEP"] }
    - { name: GRS_ANN_INC, type: decimal, label: pay, values: ["42000.00", "67500.00", "28300.00", "51250.00", "88000.00", "23900.00"] }
    - { name: EMPLR_NM, type: text, values: ["Wexcombe Logistics Ltd", "Arden Mutual plc", "John Tolley & Sons", "Severn Glassworks", "Northgate Analytics", "Fenby Retail Group"] }
    - { name: ID_DOC_TYP, type: text, values: ["PASSPORT", "DRV_LIC", "PASSPORT", "PASSPORT", "DRV_LIC", "PASSPORT"] }
    - { name: ADDR_VRFY_IND, type: text, values: ["Y", "Y", "N", "Y", "Y", "N"] }
    - { name: BRTH_DT, type: date, label: birth_date, values: ["1976-03-11", "1987-04-22", "1998-06-03", "1969-11-15", "1984-12-28", "1999-07-01"] }
- table: WIRE_XFER_HIST
  style: bank
  columns:
    - { name: TRN_REF, type: text, values: ["FT24071K8R2M", "FT24071P0X7D", "FT24072B4N9Q", "FT24073W1C5H", "FT24074L6T3Z", "FT24075G2V8S"] }
    - { name: VAL_DT, type: date, values: ["2024-03-11", "2024-03-11", "2024-03-12", "2024-03-13", "2024-03-14", "2024-03-15"] }
    - { name: DR_ACCT_NBR, type: text, label: bank_account, values: ["0041882736", "0077301954", "0019157742", "0053308164", "0086621047", "0024187035"] }
    - { name: BNF_NM, type: text, label: name, values: ["LUCIA FERRANTE", "OLIVER HAWTREY", "MARGOT DESCHAMPS", "INIGO ZUBELDIA", "SANNE VERHOEF", "HARRIET COLEBY"] }
    - { name: F59_L1, type: text, label: bank_account, values: ["IT60X0542811101000000123456", "GB82WEST12345698765432", "FR1420041010050500013M02606", "ES9121000418450200051332", "NL91ABNA0417164300", "GB29NWBK60161331926819"] }
    - { name: BNF_BK_NM, type: text, values: ["BANCA DEL LARIO SPA", "WESSEX BANK PLC", "BANQUE DU LITTORAL", "CAJA DEL NORTE", "POLDERBANK NV", "THAMESIDE BANK"] }
    - { name: ORIG_NM, type: text, label: name, values: ["PAOLO FERRANTE", "DIANE R HAWTREY", "KEITH LAMBRECHT", "AMAIA ZUBELDIA", "COLIN MAYHEW", "EDWARD COLEBY"] }
    - { name: XFER_AMT, type: decimal, values: ["2500.00", "18400.00", "760.50", "4200.00", "1150.00", "32000.00"] }
    - { name: ORIG_ADR_LN1, type: text, label: address, values: ["51 HALYARD ST", "2208 GLENROCK AVE", "7 MILLRACE TER", "940 S ORCHARD BLVD", "136 KESTREL DR", "18 WINSLOW PL APT 6"] }
    - { name: OBI_TXT, type: text, label: free_text, values: ["TUITION FOR MARCO FERRANTE", "DEPOSIT 14 WREN CLOSE HAWTREY", "INV 2291", "SURGERY COSTS ANE ZUBELDIA", "RENT MARCH TEL 02079460513", "GIFT FROM EDWARD COLEBY"] }
- table: OLB_SIGNON
  style: bank
  columns:
    - { name: OLB_USR_ID, type: text, values: ["U8841203", "U8790114", "U9002871", "U8911560", "U8802337", "U9120458"] }
    - { name: PIN_HSH, type: binary, label: credential, values: ["9f2c41d87be0a3565c19e47d02b8f6a1c3d95e70", "17ab90e4c25d6f38b1047ce9a6d3f2805b7e41c9", "d04e7b1963fa28c5e90b3d47a1c86f52e7309bd4", "6c81f5a02e9d473bb8a6104f7d2ce39508f1a67e", "b3597ec0148da26f7e03c9b5d4a1f8627c90e5d3", "42e6a8d17f0c95b3a27d6e1409fb8c35d1a704be"] }
    - { name: CHLG_ANS_1, type: text, label: credential, values: ["biscuit", "maple street", "corolla", "red sox", "pepper", "lisbon"] }
    - { name: OTP_DEST, type: text, label: phone, values: ["+447700900118", "+447700900342", "+447700900577", "+447700900061", "+447700900809", "+447700900925"] }
    - { name: LST_SRC_ADR, type: text, label: ip_address, values: ["198.51.100.204", "2001:db8:41::7a2", "203.0.113.77", "192.0.2.19", "2001:db8:9c0:12::5", "203.0.113.140"] }
    - { name: ALRT_EML, type: text, label: email, values: ["s.hollis@example.com", "cokafor@example.net", "ania.n@example.org", "gwprice@example.com", "rmehta86@example.net", "jd.stone@example.org"] }
    - { name: PWD_FAIL_CNT, type: integer, values: ["0", "0", "2", "0", "3", "1"] }
    - { name: EML_OPT_IN, type: boolean, values: ["true", "false", "true", "true", "false", "true"] }
    - { name: DVC_GEO, type: text, label: coordinates, values: ["53.81244,-1.52078", "51.46310,-0.11592", "52.94877,-1.16503", "51.49026,-3.19841", "52.63719,-1.10235", "55.86452,-4.28816"] }
    - { name: LST_SGN_DT, type: date, values: ["2024-04-02", "2024-04-05", "2024-03-18", "2024-04-06", "2024-01-27", "2024-04-01"] }
- table: ATM_JRNL
  style: bank
  columns:
    - { name: TERM_ID, type: text, values: ["S1A00412", "S1A00412", "S1A00877", "S1B01003", "S1A00290", "S1B01148"] }
    - { name: DE002, type: text, label: payment_card, values: ["4000056655665556", "5200828282828210", "6011111111111117", "4111111111111111", "2223003122003222", "6011000990139424"] }
    - { name: DE003, type: text, values: ["011000", "311000", "012000", "401020", "011000", "211000"] }
    - { name: STAN, type: text, values: ["418273", "418274", "090157", "733081", "266210", "541870"] }
    - { name: RRN, type: text, values: ["407108418273", "407108418274", "407111090157", "407214733081", "407219266210", "407307541870"] }
    - { name: PIN_BLK, type: binary, label: credential, values: ["7A1C94E03B5D28F6", "C20E6B7F9148A3D5", "19F4D8A2607BC35E", "E83B05C7D6A1942F", "5D67A9130FE2B8C4", "B0429E5CA7D3716F"] }
    - { name: PAN_ENTRY_MD, type: text, values: ["051", "051", "071", "901", "051", "071"] }
    - { name: TXN_AMT, type: decimal, values: ["60.00", "0.00", "200.00", "350.00", "40.00", "815.20"] }
    - { name: RESP_CD, type: text, values: ["00", "00", "51", "00", "55", "00"] }
    - { name: USR_DATA_2, type: text, label: name, values: ["ALDRICH/NORMA J", "BOUDREAUX/CLAY", "DELGADILLO/ROSA", "HUYNH/PETER", "MCALISTER/JUNE", "SZABO/VICTOR"] }
- table: DEP_PROD_PARM
  style: bank
  columns:
    - { name: PROD_CD, type: text, values: ["DD01", "DD07", "SV02", "SV11", "CD12", "MM03"] }
    - { name: PROD_NM, type: text, values: ["Everyday Checking", "Franklin Select", "Junior Saver", "Health Savings", "12 Month Certificate", "Madison Money Market"] }
    - { name: MIN_AGE, type: integer, values: ["18", "55", "0", "18", "18", "21"] }
    - { name: INT_RT, type: decimal, values: ["0.0000", "0.1500", "2.2500", "1.1000", "4.6500", "3.4000"] }
    - { name: INT_PAY_FREQ, type: text, values: ["M", "M", "Q", "M", "A", "M"] }
    - { name: GL_ACCT_NBR, type: text, values: ["2101000100", "2101000700", "2203000200", "2203001100", "2305001200", "2204000300"] }
    - { name: ACCT_NO_MASK, type: text, values: ["BBB1NNNNNC", "BBB1NNNNNC", "BBB2NNNNNC", "BBB2NNNNNC", "BBB5NNNNNC", "BBB3NNNNNC"] }
    - { name: TIN_REQ_IND, type: text, values: ["Y", "Y", "N", "Y", "Y", "Y"] }
    - { name: MIN_SAL_CR_AMT, type: decimal, values: ["500.00", "2500.00", "0.00", "0.00", "0.00", "1000.00"] }
    - { name: EFF_DT, type: date, values: ["1985-01-02", "1997-05-01", "1992-09-14", "2005-01-03", "1983-10-03", "2001-03-19"] }
- table: FX_DEAL_POS
  style: bank
  columns:
    - { name: DEAL_NO, type: integer, values: ["310448127", "310448131", "310448202", "310448269", "310448340", "310448415"] }
    - { name: CPTY_NM, type: text, values: ["Wessex Bank plc", "Hartmann Berger AG", "Polderbank NV", "J. R. Ashby & Co", "Kita Trust Bank", "Banque du Littoral"] }
    - { name: BOOK_NM, type: text, values: ["G10_SPOT", "G10_FWD", "ALM_HEDGE", "G10_SPOT", "ASIA_FWD", "CORP_FLOW"] }
    - { name: CCY_PR, type: text, values: ["GBPUSD", "EURCHF", "EURUSD", "EURGBP", "USDJPY", "EURTRY"] }
    - { name: DEAL_RT, type: decimal, values: ["1.274310", "0.961845", "1.089220", "0.854077", "149.318000", "34.912650"] }
    - { name: LONG_POS, type: decimal, values: ["5000000.00", "1250000.00", "0.00", "750000.00", "3000000.00", "200000.00"] }
    - { name: PAY_AMT, type: decimal, values: ["6371550.00", "1202306.25", "2178440.00", "640557.75", "447954000.00", "6982530.00"] }
    - { name: MAT_DT, type: date, values: ["2024-03-13", "2024-06-13", "2024-09-16", "2024-03-14", "2024-04-15", "2024-03-15"] }
    - { name: TRDR_ID, type: text, values: ["T014", "T022", "T003", "T014", "T031", "T022"] }
    - { name: CNF_STATE, type: text, values: ["MA", "MA", "PE", "MA", "CA", "PE"] }
- table: PAT_ENC_HSP
  style: hospital
  columns:
    - { name: PAT_ENC_CSN_ID, type: integer, values: ["6004418273", "6004420915", "6004577420", "6004608164", "6004621047", "6004870355"] }
    - { name: PAT_ID, type: text, values: ["Z1044172", "Z1188305", "Z0973416", "Z1250987", "Z1302264", "Z0861539"] }
    - { name: PAT_ENC_DATE_REAL, type: decimal, values: ["66910.00", "66910.01", "66912.00", "66915.00", "66915.02", "66921.00"] }
    - { name: GUAR_HM_PH, type: text, label: phone, values: ["614-555-0121", "740-555-0168", "614-555-0195", "614-555-0107", "740-555-0152", "614-555-0179"] }
    - { name: BP_SYSTOLIC, type: integer, label: health, values: ["168", "112", "98", "141", "124", "133"] }
    - { name: ADMISSION_PROV_ID, type: text, values: ["E4410", "E1873", "E2209", "E4410", "E3056", "E1187"] }
    - { name: ADM_DX_CD, type: text, label: health, values: ["I21.4", "J18.9", "E11.10", "N17.9", "F32.2", "K35.80"] }
    - { name: RSN_VISIT_TXT, type: text, label: health, values: ["chest pain", "fever and productive cough", "high blood sugar, vomiting", "low urine output", "worsening depression", "RLQ abdominal pain"] }
    - { name: EMER_CONTACT, type: text, label: name, values: ["RUDDOCK,ELAINE", "VASQUEZ,HOMERO", "LINDQVIST,PAUL A", "ACHEBE,GRACE", "TOLLIVER,MAE", "PARK,JIN"] }
    - { name: CONTACT_DATE, type: date, values: ["2024-03-11", "2024-03-11", "2024-03-13", "2024-03-16", "2024-03-16", "2024-03-22"] }
- table: CLINICAL_EVENT
  style: hospital
  columns:
    - { name: CLINICAL_EVENT_ID, type: integer, values: ["2881440317", "2881440322", "2881467105", "2881490876", "2881512240", "2881533098"] }
    - { name: PERSON_ID, type: integer, values: ["12724066", "12724066", "12742399", "12751180", "12766452", "12780013"] }
    - { name: ENCNTR_ID, type: integer, values: ["97953477", "97953477", "97961204", "97970031", "97982650", "97990418"] }
    - { name: RESULT_VAL, type: text, label: health, values: ["7.9", "142", "Positive", "3.1", "Not Detected", "11.4"] }
    - { name: EVENT_TAG, type: text, label: health, values: ["HbA1c 7.9 %", "Sodium 142 mmol/L", "Influenza A Positive", "Potassium 3.1 mmol/L", "HIV-1 RNA Not Detected", "Hgb 11.4 g/dL"] }
    - { name: EVENT_END_DT_TM, type: date, values: ["2024-02-02", "2024-02-02", "2024-02-04", "2024-02-07", "2024-02-09", "2024-02-12"] }
    - { name: VERIFIED_PRSNL_ID, type: integer, values: ["4122622", "4122622", "683925", "1955104", "683925", "2770481"] }
    - { name: CONTRIBUTOR_SYSTEM_CD, type: integer, values: ["469", "469", "469", "2554", "2554", "469"] }
    - { name: UPDT_CNT, type: integer, values: ["1", "1", "2", "1", "3", "1"] }
    - { name: EVENT_NOTE_TXT, type: text, label: free_text, values: ["Pt Doris Kemble told of raised A1c", "Repeat draw, first hemolyzed", "Flu A pos, called mother at 614-555-0133", "Low K called to Dr. Anand Rao, read back", "Pt on Biktarvy since 2021", "Known iron deficiency, 28 wks pregnant"] }
- table: HL7_ADT_STG
  style: hospital
  columns:
    - { name: MSH_9, type: text, values: ["ADT^A01", "ADT^A08", "ADT^A04", "ADT^A03", "ADT^A08", "ADT^A31"] }
    - { name: PID_16, type: text, label: marital_status, values: ["W", "M", "S", "M", "S", "D"] }
    - { name: EVN_2, type: text, values: ["202403110815", "202403110902", "202403111147", "202403121420", "202403121633", "202403130708"] }
    - { name: PID_5, type: text, label: name, values: ["KEMBLE^DORIS^A", "ORTEGA^LUIS", "NAKASHIMA^EMI^R", "FOLARIN^TUNDE", "GREAVES^HOLLY^M", "STAVROS^NICO"] }
    - { name: PID_7, type: text, label: birth_date, values: ["19510823", "19840216", "20150709", "19771201", "19960428", "19390315"] }
    - { name: PID_8, type: text, label: gender, values: ["F", "M", "F", "M", "F", "M"] }
    - { name: PID_11, type: text, label: address, values: ["210 SORREL LN^^COLUMBUS^OH^43214", "48 DOVER PL^APT 2^NEWARK^OH^43055", "1733 HERON WAY^^DUBLIN^OH^43017", "905 E CANBY ST^^COLUMBUS^OH^43205", "62 FOXTAIL RD^^DELAWARE^OH^43015", "3380 LINDEN CT^^HILLIARD^OH^43026"] }
    - { name: PID_17, type: text, label: special_category, values: ["MET", "CAT", "BUD", "MOS", "NON", "EOT"] }
    - { name: PID_19, type: text, label: national_id, values: ["278-44-6109", "291-80-3572", "745-16-2284", "302-68-9417", "286-92-0745", "270-34-8861"] }
    - { name: PV1_3, type: text, values: ["4W^412^A", "ICU^07^1", "ED^T3^", "5E^530^B", "2N^204^A", "4W^418^B"] }
- table: CLARITY_EDG
  style: hospital
  columns:
    - { name: DX_ID, type: integer, values: ["10412", "22871", "30955", "41206", "58733", "61490"] }
    - { name: DX_NAME, type: text, values: ["Essential hypertension", "Type 2 diabetes mellitus without complications", "Parkinson disease", "Mild intermittent asthma", "Crohn disease", "Hodgkin lymphoma"] }
    - { name: CURRENT_ICD10_LIST, type: text, values: ["I10", "E11.9", "G20.A1", "J45.20", "K50.90", "C81.90"] }
    - { name: CURRENT_ICD9_LIST, type: text, values: ["401.9", "250.00", "332.0", "493.90", "555.9", "201.90"] }
    - { name: PAT_FRIENDLY_TEXT, type: text, values: ["High blood pressure", "Type 2 diabetes", "Parkinson's disease", "Asthma", "Inflammatory bowel disease", "Cancer of the lymph system"] }
    - { name: DX_GROUP, type: text, values: ["Circulatory", "Endocrine", "Nervous", "Respiratory", "Digestive", "Neoplasms"] }
    - { name: SEX_RESTRICT_YN, type: text, values: ["N", "N", "N", "N", "N", "N"] }
    - { name: RECORD_STATE_C, type: integer, values: ["0", "0", "0", "1", "0", "0"] }
    - { name: DX_IMO_ID, type: text, values: ["86491", "513552", "41877", "360214", "29803", "74416"] }
    - { name: CM_PHY_OWNER_ID, type: text, values: ["1", "1", "1", "1", "1", "1"] }
- table: tblCommunityReferral
  style: hospital
  columns:
    - { name: RefID, type: integer, values: ["5012", "5013", "5027", "5044", "5061", "5078"] }
    - { name: PtSurname, type: text, label: name, values: ["Thackeray", "Begum", "O'Halloran", "Mensah", "Pryce", "Wisniewska"] }
    - { name: NHSNo, type: text, label: national_id, values: ["999 000 0018", "999 000 0026", "999 000 0034", "999 000 0042", "999 000 0050", "999 000 0069"] }
    - { name: PtDOB, type: date, label: birth_date, values: ["1938-02-17", "1956-10-04", "1944-06-29", "1971-12-11", "1949-08-23", "1983-03-06"] }
    - { name: PCode, type: text, label: postal_code, values: ["LS8 9ZQ", "BD7 8XW", "WF2 5ZT", "LS12 9YB", "HX3 4ZJ", "HD4 8XE"] }
    - { name: NOKTel, type: text, label: phone, values: ["0113 496 0214", "07700 900463", "0113 496 0877", "07700 900152", "01632 960338", "07700 900790"] }
    - { name: EthCat, type: text, label: special_category, values: ["A", "K", "B", "N", "A", "C"] }
    - { name: Text14, type: text, label: health, values: ["warfarin 3mg od", "metformin 1g bd", "donepezil 10mg nocte", "ramipril 5mg od", "furosemide 40mg mane", "sertraline 50mg od"] }
    - { name: TeamName, type: text, values: ["District Nursing East", "Rapid Response", "Neighbourhood North", "District Nursing West", "Rapid Response", "Neighbourhood South"] }
    - { name: AccessInfo, type: text, label: free_text, values: ["Daughter Sue Thackeray has key, 07700 900271", "Ring twice, dog in yard", "Has dementia, may not answer door", "Staying at 9 Holme Fold until March", "Neighbour Mr Iqbal will let you in", "Muslim, no Friday lunchtime visits"] }
- table: bed_census_daily
  style: hospital
  columns:
    - { name: census_dt, type: date, values: ["2024-03-01", "2024-03-01", "2024-03-01", "2024-03-02", "2024-03-02", "2024-03-02"] }
    - { name: ward_name, type: text, values: ["Victoria", "St Luke", "Florence Ward", "Victoria", "St Luke", "Florence Ward"] }
    - { name: specialty, type: text, values: ["Cardiology", "Oncology", "Maternity", "Cardiology", "Oncology", "Maternity"] }
    - { name: staffed_beds, type: integer, values: ["28", "22", "18", "28", "20", "18"] }
    - { name: pat_cnt, type: integer, values: ["27", "19", "14", "28", "20", "11"] }
    - { name: female_cnt, type: integer, values: ["11", "10", "14", "12", "9", "11"] }
    - { name: births, type: integer, values: ["0", "0", "6", "0", "0", "4"] }
    - { name: avg_los, type: decimal, values: ["4.6", "7.2", "2.1", "4.8", "7.0", "1.9"] }
    - { name: nurse_call_state, type: text, values: ["OK", "OK", "FAULT", "OK", "OK", "OK"] }
    - { name: src_file_name, type: text, values: ["census_20240301.csv", "census_20240301.csv", "mat_20240301.csv", "census_20240302.csv", "census_20240302.csv", "mat_20240302.csv"] }
- table: PRSNL
  style: hospital
  columns:
    - { name: PERSON_ID, type: integer, values: ["4122622", "683925", "1955104", "2770481", "3018846", "3390571"] }
    - { name: NAME_FULL_FORMATTED, type: text, label: name, values: ["Rao MD, Anand", "Whitcombe RN, Tess", "Ibarra PharmD, Noel", "Feldstein DO, Ruth", "Amadi RN, Chioma", "Lockyer, Grant"] }
    - { name: NAME_LAST_KEY, type: text, label: name, values: ["RAO", "WHITCOMBE", "IBARRA", "FELDSTEIN", "AMADI", "LOCKYER"] }
    - { name: EMAIL, type: text, label: email, values: ["arao@example.org", "twhitcombe@example.org", "nibarra@example.org", "rfeldstein@example.org", "camadi@example.org", "glockyer@example.org"] }
    - { name: USERNAME, type: text, values: ["MD04412", "RN20871", "RX00395", "MD05106", "RN21733", "IT00490"] }
    - { name: PHYSICIAN_IND, type: integer, values: ["1", "0", "0", "1", "0", "0"] }
    - { name: POSITION_CD, type: integer, values: ["441", "457", "686743", "441", "457", "925824"] }
    - { name: PASSWORD, type: text, label: credential, values: ["q8Zr1vKx0mT4bNw7YhLs2A==", "Jd5uP9cEo3XfR6aWk1GtVQ==", "b2HnS7yMi4LqC0zUe8DxFg==", "T6wAo1kRj9VpN3sYc5BmZw==", "x4EgL8fQu2KdW7hIr0PnCA==", "M9tYb3vJz6SoG1eXa5UkHQ=="] }
    - { name: BEG_EFFECTIVE_DT_TM, type: date, values: ["2009-07-01", "2016-02-15", "2012-10-08", "2003-08-04", "2021-06-14", "2018-01-22"] }
    - { name: ACTIVE_IND, type: integer, values: ["1", "1", "1", "0", "1", "1"] }
