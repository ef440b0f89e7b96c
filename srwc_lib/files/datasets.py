"""The public data files: who produced each, the commit it is pinned to, and its SHA-256.

Some have no licence to be redistributed, so srwc holds only their addresses.
"""

from typing import NamedTuple


class DataFile(NamedTuple):
    name: str  # within the data folder
    producer: str
    address: str  # owner/repository/commit/path on GitHub
    sha256: str


_GRANDTAB = "danielrodonnell/grandtab/37ebcda2c60c1d99c5e186138182814c0636c6c4"
_COHORT_REPORT = "BDO-Science/wr-cohort-report/c81e7e1632a25a371d6736a131168add126ffa96"
_SHOWR = "FlowWest/showr-application/9051bb4689ebfcabb3344aa0794786318b0c644e"
_WINTER_RUN = "echenfishbitch/winter-run-cohort-reconstruction/3d28d2521a05c9ec725160436dd2c17a9b80c522"
_FALL_RUN = "echenfishbitch/SRFC-cohort-reconstruction-wNF/e8e258af007ea698b35c946176c80622afbc74c8"
_SHELTON = "OleShelton/Chinook_Salmon_Climate/b052c7cf1e664f20714155567207561156c8b596"
_WDFW = "wdfw-fp/OPI-H-Forecast-Evaluation-2023/aec46228758394b95624482016a838d9be8da2da"
_ODFW = "ErikSuring/OPIH_Evaluation/a50c252fd5998aa2bad33ecf77ed7b038e69eee2"
_CRAMER = "fishsciences/2022-shasta_winter_run_survival-Public/c63f5eb82e40ae392d327d76d00d1e86dc560f5b"
_DANIELS = "MilesEDaniels/Exploratory_Analysis_CRR_TDM/504a15e6ff757194b17d8cc58d6a7d0c0d3c5d1c"
_NWFSC = "nwfsc-math-bio/VRData/c5706b6615773b9e56925341f7fcb0d540f032a1"
_FSA = "droglenc/FSAdata/3a11bf7b2f941110583d3385f50eb7b631c8eb55"

ESCAPEMENT = DataFile(
    "srwc_escapement/grandtab_detail_3.csv",
    "CDFW GrandTab",
    f"{_GRANDTAB}/data-raw/grandtab_detail_3.csv",
    "6daaffbd55f10aee77cd9085c476385742d74091a8709d714e940df4b5d4fa0e",
)
FRY = DataFile(
    "srwc_juveniles/JPI_2002_2023.csv",
    "USFWS, via Reclamation",
    f"{_COHORT_REPORT}/data_raw/JPI_2002_2023.csv",
    "6407d81569eef0b960bce210d2c59551147a5cb45879a6486cce4cc62ad571db",
)
RELEASES = DataFile(
    "srwc_juveniles/jpe_data.csv",
    "NMFS, via Reclamation",
    f"{_COHORT_REPORT}/data_raw/jpe_data.csv",
    "2e019d81d724faa2cde02fc57113a938645fb542eed057f7f232ba7d1ea9600b",
)
TEMPERATURES = DataFile(
    "temperature/showr-daily-mean-temps-2019-10-09.csv",
    "CDEC, via FlowWest",
    f"{_SHOWR}/data/temperatures/showr-daily-mean-temps-2019-10-09.csv",
    "d87a0a38253252d76e25373bdb5d750e380a8e5b7a372fa463f70fc8b7b7a61a",
)
TAG_RECOVERIES = DataFile(
    "srwc_cwt/CWTRecoveries.csv",
    "RMIS (CDFW, USFWS)",
    f"{_WINTER_RUN}/CWTRecoveries.csv",
    "2e3ac0e963f2fbba66f7f82472bd82812f671cb5b128cd0b25c952acb5cf2668",
)
TAGS_SPAWNING = DataFile(
    "srwc_cwt/CWT_to_SG.csv",
    "E. Chen",
    f"{_WINTER_RUN}/CWT to SG.csv",
    "b7a31958b7c3ab8f03eaac3c6c27d994bf8f104b8c221603d8dd53549342ad75",
)
TAGS_HATCHERY = DataFile(
    "srwc_cwt/Escapement_to_Hatchery.csv",
    "E. Chen",
    f"{_WINTER_RUN}/Escapement to Hatchery.csv",
    "c4178a98825701f1f1605f8191a9ec6d033baf7e477b0ea8a89cbe39dffb8aa1",
)
TAGS_RIVER_CATCH = DataFile(
    "srwc_cwt/River_Harvest.csv",
    "E. Chen",
    f"{_WINTER_RUN}/River Harvest.csv",
    "2227911f3bfaf34323ac4a494e760b01d77b69b0d6586f1f6f6daf9eb17cf1fb",
)
PORTS = DataFile(
    "srwc_cwt/sitearea.modified.csv",
    "E. Chen",
    f"{_WINTER_RUN}/sitearea.modified.csv",
    "ccfc8c9dffbe769f3ed12ce02219ca936b328f328be6ba09c7e4465628f61bb1",
)
SIZE_LIMITS = DataFile(
    "ocean_fishery/Size_limits.csv",
    "E. Chen",
    f"{_FALL_RUN}/Size limits.csv",
    "014eeeb276c4684abad18b9ba5ebc907a50d731dda0dc13891207026f228ae18",
)
RELEASE_MORTALITY = DataFile(
    "ocean_fishery/Release_Mortality_Rates.csv",
    "E. Chen",
    f"{_FALL_RUN}/Release Mortality Rates.csv",
    "dda75b6031926c80da51067a83c122c3c35004004e3210a63567a488451133a2",
)
SACRAMENTO_INDEX = DataFile(
    "srfc/SIdata.csv",
    "PFMC",
    f"{_FALL_RUN}/SIdata.csv",
    "03d1c94fa66af25eae60ad83ae852c8157c53024fe869c2ec4d794e2e615e3ff",
)
TROLL_EFFORT = DataFile(
    "ocean_fishery/K_troll.csv",
    "Shelton et al. (2021)",
    f"{_SHELTON}/Data/Effort/K_troll.csv",
    "24b003bdbe5f57fc7ebe53e778938348821fb815a51bbc6c6bfbf102e56c0b3c",
)
SPORT_EFFORT = DataFile(
    "ocean_fishery/K_rec.csv",
    "Shelton et al. (2021)",
    f"{_SHELTON}/Data/Effort/K_rec.csv",
    "8e6c20669a303a01a610abe41583802085dc897d37221f204ee73e74b444f05d",
)
WILD_COHO = DataFile(
    "ocn_coho/OCNR_Forecast_Summary.csv",
    "PFMC, via WDFW",
    f"{_WDFW}/data/OCNR_Forecast_Summary.csv",
    "aa740988e55501645bab0f054877a7fc5eac174075a104139668bb7c22b9a00a",
)
HATCHERY_COHO = DataFile(
    "ocn_coho/PUB2023.txt",
    "PFMC, via ODFW",
    f"{_ODFW}/PUB2023.txt",
    "e01856b0ed4b86f006b1f26b60de89b420e01d276ade4af40199314ebd5d4498",
)
KLAMATH = DataFile(
    "chinook_sr/ChinookKR.csv",
    "PFMC, via FSAdata",
    f"{_FSA}/data-raw/ChinookKR.csv",
    "95d627194a50a7288ea93f9a30415b7446c6fffdde9d599504cb66d483a833d1",
)
ORIGINS = DataFile(
    "srwc_escapement/Escapment_1970_2022_GrandTab.csv",
    "USFWS, via M. Daniels",
    f"{_DANIELS}/Escapment_1970_2022_GrandTab.csv",
    "1fd4bb9bd800caefae857dc999fe2ce10ea310254e6df7e164481b30ddacea99",
)
EARLY_BROODS = DataFile(
    "srwc_juveniles/Winter_run_spawner_and_juvenile_abundance_96_22.xlsx",
    "USFWS, via Cramer Fish Sciences",
    f"{_CRAMER}/data/Winter_run_spawner_and_juvenile_abundance_96_22.xlsx",
    "ee7f19b5d400bde2ba46bdadfd44604eaa28dece04d551d6a0e617b61686d2db",
)
TAGGED_RELEASES = DataFile(
    "srwc_juveniles/Hatchery_Release.csv",
    "E. Chen",
    f"{_WINTER_RUN}/Hatchery Release.csv",
    "42e6fabf9afdad0e70140eb9244640cec30d5d07916b6ba00991a83c1b0edd48",
)
LONG_TEMPERATURES = DataFile(
    "temperature/SacRiverTemperatures_1990_22.xlsx",
    "CDEC, via SacPAS and Cramer Fish Sciences",
    f"{_CRAMER}/data/SacRiverTemperatures_1990_22.xlsx",
    "42ac5f08241c974d37a6b86367ab4051966e325c6f63a88d48defb1ee843c66c",
)
COHO_POPULATIONS = DataFile(
    "ocn_coho/Oregon_Coast_Coho_Salmon_ESU.csv",
    "ODFW, via NWFSC",
    f"{_NWFSC}/data-raw/Oregon_Coast_Coho_Salmon_ESU.csv",
    "6da48581cd44b3b1e64e30403e984b9f1d694c8344e4d9b719ab36674ae9b7ab",
)

FILES = tuple(value for value in list(globals().values()) if isinstance(value, DataFile))
