import { words } from '../tokens.ts';
import type { PHRASES } from './vocabulary.ts';

/*
 * Fields of SAP, Oracle E-Business Suite, Cerner, HL7 version 2 and ISO 8583 whose names are no words. Each is a
 * column's whole name, without underscores. One that is listed without a number matches with any: `telf` is TELF1 and
 * TELF2.
 */
const FIELDS: Partial<Record<keyof typeof PHRASES, Set<string>>> = {
  name: words(`vorna nachn nach2 rufnm midnm gbnam ename sname cname vnamc nchmc fanam favor fgbna emftx koinh namev
    nameco namelst namemid nametext mcnamefir mcnamelas ccname chname vname nname znme inits mcname mcod1
    mcod2 name1text namefullformatted namelastkey namefirstkey pid5 pid6 pid9 nk12 gt13 in116 namelst2
    namemiddlekey pv17 pv18 pv19 pv117 orc12 obr16`),
  email: words('smtpadr smtpsrch'),
  phone: words(`telf telfx telnr telx telnrlong telnrcall faxnrlong mobnum pid13 pid14 nk15 nk16 gt16 gt17`),
  address: words(
    `stras pfach hsnmr posta locat strsuppl housenum mcstreet zstra bkort zort mcod3 mccity bldng pid11 nk14
    gt15 in119 ort01 ort02`,
  ),
  postal_code: words('pstlz pstl2 pstcd zpstl bkplz'),
  birth_date: words('gbdat gbjhr gbmon gbtag gbpas fgbdt pid7 gt18 in118 nk116'),
  national_id: words(
    `perid icnum stcd1 stcd2 taxnum rvnum svnum taxreference num1099 individual1099 jgzzfiscalcode pid19 stcd3
    gt112 in22`,
  ),
  passport: words('pasnr passnr pid20'),
  payment_card: words('ccnum de2 de02 de002 de35 de035 de45 de045'),
  bank_account: words('bankn zbnkn ziban ubknt'),
  credential: words('bcode ocod pwdsaltedhash de52 de052'),
  health: words('sbgru sbpro dkey dg13 dg14 obx5 al13 obx3 obr4 obr31 pr13 pv23 rxa5 rxe2'),
  special_category: words('konfe racky ethen perinformation1 pid10 pid17 pid22 kitxt'),
  gender: words('gesch fasex gschl xsexm xsexf parge sexkz pid8 gt19 xsexu'),
  marital_status: words('famst marst pid16'),
  pay: words('ansal bet01 bet02 bet03 bet04 bet05 bet06 bet07 bet08 bet09 bet10 zbetr'),
};

/** `tokens` are the words and numbers of the column's name. */
export function categoryOfField(tokens: string[]): string | undefined {
  const whole = tokens.join('');
  const own = whole.replace(/^zz?/, '');
  // HL7 numbers a field's components after it: PID_5_1 is a part of PID_5.
  const component = /^\d+$/.test(tokens.at(-1) ?? '') ? [tokens.slice(0, -1).join('').replace(/^zz/, '')] : [];
  const forms = [whole, own, ...component];
  return Object.entries(FIELDS).find(([, names]) => forms.some((form) => names.has(form)))?.[0];
}
